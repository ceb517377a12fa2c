package org.gearsloth.bench.part;

import java.util.List;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Shape;

/** gearslothd on a store full of future tasks and of records, taking turns with one on an empty store. */
public final class FullStore {
    /** The history's default limit. */
    private static final int MOST_RECORDS = 1_000_000;

    private FullStore() {}

    public static void measure(Run run) {
        int tasks = run.settings.stored();
        int records = Math.min(MOST_RECORDS, Math.max(1, tasks / 10));
        Table table = run.report.table(
                "Full store",
                """
                The full store holds %s tasks of the far future and %s records. A history is pruned beyond
                %s records. Each store has a server of its own.""".formatted(Text.whole(tasks), Text.whole(records), Text.whole(MOST_RECORDS)),
                "System",
                "Delayed tasks/s",
                "Range",
                "Peak memory");
        run.onEach("a full store", (engine, scope) -> {
            Database database = engine.create(scope);
            Backlog.fill(run.scale, database, tasks, records);
            String name = "gearslothd on " + engine.title;
            Race race = new Race(run, scope);
            List<Entrant> both = List.of(
                    race.enter(
                            name + ", full",
                            (own, arrivals) -> new Gearsloth(own, database, Installation.SINGLE, arrivals)),
                    race.enter(name + ", empty", Installation.SINGLE, engine.create(scope)));
            race.warmUp(Shape.DELAYED, Speed.WARM_UP.plusSeconds(3), both);
            race.measure(both, Shape.DELAYED);
            race.once("memory", both, entrant -> Speed.addRateAndMemory(table, entrant));
        });
    }
}
