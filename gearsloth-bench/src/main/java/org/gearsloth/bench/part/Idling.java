package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.bench.contender.Daemon;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Trials;

/** What gearslothd and each single role cost when they have seen one task through, and then have nothing to do. */
public final class Idling {
    /** Long enough for the code that polls to be compiled. */
    private static final Duration CALM = Duration.ofSeconds(45);

    private static final Duration WATCH = Duration.ofSeconds(8);

    private record Watched(String name, Daemon daemon, Duration ready) {}

    private Idling() {}

    /** Watches the processes of every database during the same seconds. */
    public static void measure(Run run) {
        Table table = run.report.table(
                "Idle",
                "A process is ready when it logs that it has started. Each has then seen one task through.",
                "Process",
                "Ready after",
                "Memory",
                "Share of a core");
        run.step("idle processes", () -> {
            try (Scope scope = new Scope()) {
                List<Watched> all = start(run, scope);
                Thread.sleep(run.scale.of(CALM).toMillis());
                List<Duration> before =
                        all.stream().map(process -> process.daemon.cpuTime()).toList();
                long millis = run.scale.of(WATCH).toMillis();
                Thread.sleep(millis);
                for (int i = 0; i < all.size(); i++) {
                    Watched process = all.get(i);
                    table.add(
                            process.name,
                            Text.millis(process.ready),
                            Text.mebibytes(process.daemon.residentMebibytes()),
                            Text.percent((double) process.daemon
                                            .cpuTime()
                                            .minus(before.get(i))
                                            .toMillis()
                                    / millis));
                }
            }
        });
    }

    private static List<Watched> start(Run run, Scope scope) throws Exception {
        List<Watched> all = new ArrayList<>();
        List<Run.Work> firstTasks = new ArrayList<>();
        for (Engine engine : run.settings.engines()) {
            Database server = engine.create(scope);
            for (Installation installation : List.of(Installation.SINGLE, Installation.SEPARATE)) {
                Trials trials = new Trials(run.scale);
                Gearsloth gearsloth = new Gearsloth(scope, server.sibling(scope), installation, trials.arrivals());
                for (Daemon daemon : gearsloth.daemons()) {
                    all.add(new Watched(daemon.name + " on " + engine.title, daemon, daemon.timeToReady()));
                    // A running process would slow the starts of the others.
                    daemon.stop();
                }
                firstTasks.add(() -> trials.one(gearsloth));
            }
        }
        all.forEach(process -> process.daemon.startAgain());
        for (Run.Work task : firstTasks) {
            task.run();
        }
        return all;
    }
}
