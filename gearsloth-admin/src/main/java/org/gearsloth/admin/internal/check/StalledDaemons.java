package org.gearsloth.admin.internal.check;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.engine.runtime.StallNotice;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.JobServer;
import org.gearsloth.gearman.Request;

/** Asks the daemons that show a {@link StallNotice} what holds them up. */
final class StalledDaemons {
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final int MAX_ANSWER_BYTES = 4096;

    private StalledDaemons() {}

    /** Gives one fault for each cause, however many daemons have it. */
    static List<Finding> findings(Fleet fleet) {
        Map<String, CompletableFuture<String>> answers = new TreeMap<>();
        for (Fleet.Server server : fleet.up()) {
            for (FunctionStatus status : server.functions()) {
                if (status.workers() > 0 && status.function().startsWith(StallNotice.PREFIX)) {
                    answers.computeIfAbsent(status.function(), function -> ask(server.link(), function));
                }
            }
        }
        return answers.values().stream()
                .map(CompletableFuture::join)
                .filter(cause -> !cause.isEmpty())
                .distinct()
                .map(cause -> Finding.fault(
                        "stalled daemon",
                        cause,
                        "Mend that cause, and the daemon goes on by itself. Its log has more."))
                .toList();
    }

    /** A daemon that gives no answer has recovered or stopped since the job server listed it. */
    private static CompletableFuture<String> ask(JobServer server, String function) {
        return server.submit(
                        Request.of(function, "").timeout(PATIENCE).maxResultBytes(MAX_ANSWER_BYTES, MAX_ANSWER_BYTES))
                .result()
                .handle((answer, failure) -> answer == null ? "" : answer.text());
    }
}
