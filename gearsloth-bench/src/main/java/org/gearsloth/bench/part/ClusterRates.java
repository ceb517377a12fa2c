package org.gearsloth.bench.part;

import java.util.Collections;
import java.util.List;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.database.MariaDatabase;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.testkit.Galera;

/** The rates on a Galera cluster of three daemons that share one node, and of three that each have their own. */
public final class ClusterRates {
    private ClusterRates() {}

    public static void measure(Run run) {
        Table table = run.report.table(
                "Cluster",
                "Three gearslothd share a database on a Galera cluster of three nodes. The two layouts take turns.",
                "Daemons",
                "Delayed tasks/s",
                "Range");
        run.on(List.of(Engine.MYSQL), "a Galera cluster", (engine, scope) -> {
            Galera cluster = MariaDatabase.startCluster(scope);
            List<Database> shared = MariaDatabase.onEachNode(cluster);
            Race race = new Race(run, scope);
            List<Entrant> both = List.of(
                    enter(race, "All on one node", Collections.nCopies(shared.size(), shared.get(0))),
                    enter(race, "One on each node", MariaDatabase.onEachNode(cluster)));
            race.warmUp(Shape.DELAYED, Speed.WARM_UP.multipliedBy(shared.size()), both);
            race.measure(both, Shape.DELAYED);
            both.forEach(
                    entrant -> table.add(entrant.name, entrant.median(Shape.DELAYED), entrant.range(Shape.DELAYED)));
        });
    }

    private static Entrant enter(Race race, String name, List<Database> nodes) {
        return race.enter(name, (scope, arrivals) -> new Gearsloth(scope, nodes, Installation.SINGLE, arrivals));
    }
}
