package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.List;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Shape;

/** Delayed tasks with each role in a process of its own. */
public final class RolesApart {
    private RolesApart() {}

    public static void measure(Run run) {
        Table table = run.report.table(
                "The roles apart",
                "The injector, the runner, the controller and the ejector each have a process. The memory is that of all four.",
                "System",
                "Delayed tasks/s",
                "Range",
                "Peak memory");
        run.onEach("four processes", (engine, scope) -> {
            Database server = engine.create(scope);
            Race race = new Race(run, scope);
            Entrant ours = race.enter("four processes on " + engine.title, Installation.SEPARATE, server);
            Entrant release =
                    race.enterRelease("four of release 1.1 on " + engine.title, Installation.SEPARATE, server);
            List<Entrant> both = List.of(ours, release);
            race.warmUp(Shape.DELAYED, Duration.ofSeconds(4), both);
            race.measure(both, Shape.DELAYED);
            race.once("memory", both, entrant -> Speed.addRateAndMemory(table, entrant));
            run.compare(ours.name, ours.rate(Shape.DELAYED), 1.4, "release 1.1", release.rate(Shape.DELAYED));
        });
    }
}
