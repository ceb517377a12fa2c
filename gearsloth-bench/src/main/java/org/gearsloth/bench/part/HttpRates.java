package org.gearsloth.bench.part;

import java.util.List;
import org.gearsloth.bench.contender.GearslothHttp;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Shape;

/** Submits through the HTTP API, beside the Gearman functions. */
public final class HttpRates {
    private HttpRates() {}

    public static void measure(Run run) {
        Table table = run.report.table(
                "HTTP",
                "Two daemons take the same tasks in turns, one through its HTTP API and one through the Gearman functions.",
                "System",
                "Delayed tasks/s",
                "Range",
                "In bulk",
                "Range");
        run.onEach("HTTP", (engine, scope) -> {
            Database server = engine.create(scope);
            String name = "gearslothd on " + engine.title;
            Race race = new Race(run, scope);
            Entrant http = race.enter(
                    name + ", through HTTP", (own, arrivals) -> new GearslothHttp(own, server.sibling(own), arrivals));
            Entrant gearman = race.enter(name + ", through Gearman", Installation.SINGLE, server);
            List<Entrant> both = List.of(http, gearman);
            race.warmUp(Shape.DELAYED, Speed.WARM_UP, both);
            race.warmUp(Shape.DELAYED_IN_BULK, Speed.SHORT_WARM_UP, both);
            race.measure(both, Shape.DELAYED, Shape.DELAYED_IN_BULK);
            for (Entrant entrant : both) {
                table.add(
                        entrant.name,
                        entrant.median(Shape.DELAYED),
                        entrant.range(Shape.DELAYED),
                        entrant.median(Shape.DELAYED_IN_BULK),
                        entrant.range(Shape.DELAYED_IN_BULK));
            }
            String yardstick = "the rate through Gearman";
            run.compare(http.name, http.rate(Shape.DELAYED), 0.5, yardstick, gearman.rate(Shape.DELAYED));
            // The same rate is meant, and rounds differ by a tenth.
            run.compare(
                    http.name + ", in bulk",
                    http.rate(Shape.DELAYED_IN_BULK),
                    0.9,
                    yardstick,
                    gearman.rate(Shape.DELAYED_IN_BULK));
        });
    }
}
