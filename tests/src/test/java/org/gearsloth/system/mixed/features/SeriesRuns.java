package org.gearsloth.system.mixed.features;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskIds;

/** Series of each kind of overlap, whose runs end at about the time of the next. They are moved and replaced. */
public final class SeriesRuns extends Feature {
    private static final int SERIES = 40;
    private static final String EXCLUSIVE = "series-exclusive";
    private static final String OVERLAPPING = "series-overlapping";

    private long quietSince;

    public SeriesRuns(Application app) {
        super(app);
        for (String function : List.of(EXCLUSIVE, OVERLAPPING)) {
            app.workers()
                    .serve(function, SERIES, (payload, attempt) -> Reply.succeed(800 + pick(payload + attempt, 300)));
        }
    }

    @Override
    public void begin() {
        client.submitInBulk(IntStream.range(0, SERIES)
                .mapToObj(number -> series(number).after(number * 25L))
                .toList());
    }

    @Override
    public void step(Random random) throws InterruptedException {
        int number = random.nextInt(SERIES);
        if (random.nextBoolean()) {
            client.submit(series(number).with("on_conflict", "replace"));
        } else {
            client.ask(Functions.RESCHEDULE, "{'key':'series-" + number + "','after':0}");
        }
        quietSince = System.currentTimeMillis();
        Thread.sleep(random.nextInt(1000));
    }

    /** A series is cancelled only once it has run again, so one that stands still is left in the store. */
    @Override
    public void finish(List<Tables.StoredTask> stored) {
        Set<String> alive = Stream.of(EXCLUSIVE, OVERLAPPING)
                .flatMap(function -> app.workers().calls(function).stream())
                .filter(call -> call.start() > quietSince)
                .map(call -> TaskIds.seriesOf(call.id()))
                .collect(toSet());
        stored.stream().map(Tables.StoredTask::id).filter(alive::contains).forEach(client::cancel);
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireOneAtATimeForEachOwner(EXCLUSIVE, "runs of a series overlapped despite skip or wait");
        List<Call> runs = Stream.of(EXCLUSIVE, OVERLAPPING)
                .flatMap(function -> evidence.calls(function).stream())
                .toList();
        runs.stream()
                .collect(groupingBy(call -> call.owner() + " " + call.due()))
                .values()
                .forEach(calls -> evidence.require(
                        calls.stream().map(Call::id).distinct().count() == 1,
                        "a series fired twice for one time",
                        calls.toArray()));
        evidence.covered("Runs of series", runs.size());
        evidence.covered("  skipped", evidence.countEnded(EXCLUSIVE, Tables.Outcome.SKIPPED));
    }

    private TaskSpec series(int number) {
        String overlap = number % 8 == 0 ? "allow" : number % 4 == 1 ? "wait" : "skip";
        return TaskSpec.of(overlap.equals("allow") ? OVERLAPPING : EXCLUSIVE, number + ":" + nextNumber())
                .with("key", "series-" + number)
                .with("every", "1s")
                .with("overlap", overlap);
    }
}
