package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Lateness;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Trials;

/** Minutes at full speed, in which the history reaches its default limits and is pruned. */
public final class Retention {
    private static final int MINUTES = 10;
    private static final int TIMED_RATE = 20;
    private static final String TIMED = "timed";

    /** The wait for the last timed task and for the last round make it up to about a minute. */
    private static final Duration STREAM = Duration.ofSeconds(58);

    private Retention() {}

    public static void measure(Run run) {
        Table table = run.report.table(
                "Retention",
                """
                One function runs tasks that are due at once, at full speed. Lateness is that of another, at %s tasks/s. The
                history has its default limits.""".formatted(TIMED_RATE),
                "System",
                "Minute",
                "Tasks/s",
                "Lateness p50 / p99",
                "Records",
                "Store");
        run.onEach("retention", (engine, scope) -> {
            Database database = engine.create(scope);
            Trials heavy = new Trials(run.scale);
            Trials light = new Trials(run.scale);
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, heavy.arrivals());
            gearsloth.serve(TIMED, light.arrivals()::note);
            Rounds load = heavy.rounds(Shape.AT_ONCE, gearsloth);
            load.warmUp(Speed.WARM_UP);
            ExecutorService thread = scope.threads(1);
            for (int minute = 1; minute <= run.settings.minutes().orElse(MINUTES); minute++) {
                long start = System.nanoTime();
                long before = load.tasks();
                Future<Lateness> lateness =
                        thread.submit(() -> light.stream(gearsloth.function(TIMED), TIMED_RATE, STREAM));
                while (!lateness.isDone()) {
                    load.run();
                }
                table.add(
                        "gearslothd on " + engine.title,
                        Integer.toString(minute),
                        Text.whole((load.tasks() - before) * 1e9 / (System.nanoTime() - start)),
                        lateness.get().describe(),
                        Text.whole((double) database.count(database.historyTable())),
                        Text.mebibytes((double) database.bytes() / (1 << 20)));
                run.progress("  minute " + minute);
                run.save();
            }
        });
    }
}
