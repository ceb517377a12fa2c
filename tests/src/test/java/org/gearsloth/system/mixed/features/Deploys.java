package org.gearsloth.system.mixed.features;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;
import org.gearsloth.task.internal.TaskIds;

/** A file of schedules and a policy that two hosts apply at once, with a new payload and limit each time. */
public final class Deploys extends Feature {
    private static final String FUNCTION = "deployed";
    private static final int SCHEDULES = 4;
    private static final int HIGHEST_CONCURRENCY = 3;

    private int version;
    private int deploys;
    private boolean applied;

    public Deploys(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> Reply.succeed(500 + pick(payload + attempt, 1000)));
    }

    /** A new limit holds only once the command has returned, so there is one before the first schedule. */
    @Override
    public Map<String, String> policies() {
        return Map.of(FUNCTION, "'concurrency':" + HIGHEST_CONCURRENCY);
    }

    @Override
    public void step(Random random) throws InterruptedException {
        version++;
        CompletableFuture<Answer> otherHost =
                CompletableFuture.supplyAsync(this::apply, work -> new Thread(work).start());
        applied = apply().isAccepted() & otherHost.join().isAccepted();
        deploys += applied ? 1 : 0;
        Thread.sleep(3000 + random.nextInt(3000));
    }

    /** A schedule is cancelled only once it has run with the last payload, or else it is left in the store. */
    @Override
    public void finish(List<Tables.StoredTask> stored) {
        applied = applied || apply().isAccepted();
        Set<String> current = app.workers().calls(FUNCTION).stream()
                .filter(call -> call.payload().endsWith(":" + version))
                .map(call -> TaskIds.seriesOf(call.id()))
                .collect(toSet());
        stored.stream().map(Tables.StoredTask::id).filter(current::contains).forEach(client::cancel);
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireOneAtATimeForEachOwner(FUNCTION, "runs of a schedule overlapped across a deploy");
        evidence.requireAtMost(
                HIGHEST_CONCURRENCY, evidence.calls(FUNCTION), "a concurrency was exceeded across a deploy");
        evidence.covered("Deploys", deploys);
    }

    private Answer apply() {
        String schedules = IntStream.range(0, SCHEDULES)
                .mapToObj(number -> "'deployed-" + number + "':"
                        + TaskSpec.of(FUNCTION, number + ":" + version)
                                .with("every", "1s")
                                .with("overlap", "skip")
                                .toJson())
                .collect(joining(","));
        return app.launchers()
                .apply("{'functions':{'%s':{'concurrency':%d,'retry_delay':1}},'schedules':{%s}}"
                        .formatted(FUNCTION, HIGHEST_CONCURRENCY - version % 2, schedules));
    }
}
