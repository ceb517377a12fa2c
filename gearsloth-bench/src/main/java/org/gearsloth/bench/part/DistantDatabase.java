package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.List;
import org.gearsloth.bench.contender.DbScheduler;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Shape;

/** Delayed tasks with a database server on another host, which a proxy stands in for. */
public final class DistantDatabase {
    private static final Duration ROUND_TRIP = Duration.ofMillis(10);

    /** Each of db-scheduler's threads spends most of its time waiting for the link, so it gets more of them. */
    private static final int PEER_THREADS = 2 * DbScheduler.THREADS;

    private DistantDatabase() {}

    public static void measure(Run run) {
        String away = ", " + ROUND_TRIP.toMillis() + " ms away";
        Table table = run.report.table(
                "A distant database",
                """
                A proxy holds back all that goes to the database or comes from it for %s ms. db-scheduler has %s threads to
                submit, as many to run tasks, and a connection for each.""".formatted(ROUND_TRIP.toMillis() / 2, PEER_THREADS),
                "System",
                "Delayed tasks/s",
                "Range");
        run.on(List.of(Engine.MYSQL, Engine.POSTGRESQL), "a distant database", (engine, scope) -> {
            Database server = engine.create(scope).behindLink(scope, ROUND_TRIP);
            String place = " on " + engine.title + away;
            Race race = new Race(run, scope);
            // The peer starts first, since its pool takes seconds to fill over the link.
            Entrant peer = race.enter(
                    "db-scheduler" + place,
                    (own, arrivals) -> new DbScheduler(own, engine, server.sibling(own), PEER_THREADS, arrivals));
            Entrant ours = race.enter("gearslothd" + place, Installation.SINGLE, server);
            Entrant release = race.enterRelease("release 1.1" + place, Installation.SINGLE, server);
            List<Entrant> all = List.of(ours, release, peer);
            race.warmUp(Shape.DELAYED, Speed.SHORT_WARM_UP, all);
            race.measure(all, Shape.DELAYED);
            all.forEach(
                    entrant -> table.add(entrant.name, entrant.median(Shape.DELAYED), entrant.range(Shape.DELAYED)));
            run.compare(ours.name, ours.rate(Shape.DELAYED), 1.5, "release 1.1", release.rate(Shape.DELAYED));
            run.compare(ours.name, ours.rate(Shape.DELAYED), 1, "db-scheduler", peer.rate(Shape.DELAYED));
        });
    }
}
