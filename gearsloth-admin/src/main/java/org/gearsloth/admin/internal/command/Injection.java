package org.gearsloth.admin.internal.command;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.gearsloth.admin.internal.query.Background;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.JobServer;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskOptions;
import org.gearsloth.task.internal.json.Json;

/** The way to an injector: a job server that has one. */
record Injection(JobServer server) {
    /** An injector answers within 10 s unless a commit is in doubt. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    /** The warnings that depend on what is stored. The command has given all others before it submits. */
    private static final Pattern OF_THE_STORE = Pattern.compile("(" + Pattern.quote(TaskOptions.KEPT_WARNING) + "|"
            + Pattern.quote(TaskOptions.NEVER_FAILS_WARNING) + ").*");

    /** The ids of some tasks, and the warnings that only the injector could give. */
    record Stored(List<String> ids, List<String> warnings) {
        /** Whether a series with another schedule has kept its key. */
        boolean keptOtherSchedule() {
            return warnings.stream().anyMatch(warning -> warning.startsWith(TaskOptions.KEPT_WARNING));
        }
    }

    /** Fails at once without an injector, where a job would wait for one unseen. */
    static Injection open(Session session) {
        Fleet fleet = Fleet.survey(session.client());
        List<Fleet.Server> serving = fleet.serving(Functions.SUBMIT_MANY);
        if (serving.isEmpty()) {
            throw Exit.FAILED.because("nothing was stored. "
                    + fleet.servers().stream()
                            .map(server -> server.link()
                                    + (server.isUp() ? " has no injector" : " is down: " + server.problem()))
                            .collect(Collectors.joining("; ")));
        }
        return new Injection(serving.get(0).link());
    }

    /** Whether a failure of {@link #store} shows that nothing was stored. */
    static boolean isRefusal(GearmanException failure) {
        return failure instanceof GearmanException.Failed || failure instanceof GearmanException.ServerError;
    }

    /** Stores all of the tasks or none. */
    Stored store(List<byte[]> tasks) {
        ByteArrayOutputStream array = new ByteArrayOutputStream();
        for (byte[] task : tasks) {
            array.write(array.size() == 0 ? '[' : ',');
            array.writeBytes(task);
        }
        array.write(']');
        List<String> warnings = new CopyOnWriteArrayList<>();
        Request request = Request.of(Functions.SUBMIT_MANY, array.toByteArray()).onWarning(warning -> {
            Matcher found = OF_THE_STORE.matcher(warning.text());
            if (found.find()) {
                warnings.add(found.group());
            }
        });
        List<String> ids = new ArrayList<>();
        call(request, PATIENCE).forEachElement(id -> ids.add(id.text()));
        return new Stored(ids, warnings);
    }

    Json call(Request request, Duration patience) {
        return Json.parse(
                Background.result(server.submit(request.timeout(patience)).result())
                        .bytes());
    }
}
