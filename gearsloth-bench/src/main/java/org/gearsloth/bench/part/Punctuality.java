package org.gearsloth.bench.part;

import java.time.Duration;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Lateness;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Trials;
import org.gearsloth.testkit.Await;

/** Lateness under a steady load, with a history that is at its limit, so that each new record prunes an old one. */
public final class Punctuality {
    static final int RATE = 1000;

    private static final int KEPT = 10_000;
    private static final Duration LENGTH = Duration.ofSeconds(25);

    private Punctuality() {}

    public static void measure(Run run) {
        int kept = run.scale.of(KEPT);
        Table table = run.report.table(
                "Steady load",
                """
                For %s s, %s tasks a second come at random moments, each due a second later. The history is at its limit of
                %s records.""".formatted(LENGTH.toSeconds(), Text.whole(RATE), Text.whole(kept)),
                "System",
                "Lateness p50 / p99",
                "Latest",
                "Early");
        run.onEach("steady load", (engine, scope) -> {
            Trials trials = new Trials(run.scale);
            Database database = engine.create(scope);
            Installation pruning = Installation.SINGLE.withHistory("{\"rows\":" + kept + "}");
            Gearsloth gearsloth = new Gearsloth(scope, database, pruning, trials.arrivals());
            Rounds warmUp = trials.rounds(Shape.DELAYED, gearsloth);
            warmUp.warmUp(Duration.ofSeconds(4));
            while (warmUp.tasks() < kept) {
                warmUp.run();
            }
            Await.until("a pruned history", () -> database.count(database.historyTable()) <= kept);
            Lateness lateness = trials.stream(gearsloth, RATE, LENGTH);

            String name = "gearslothd on " + engine.title;
            table.add(name, lateness.describe(), Text.tenths(lateness.most()) + " ms", Long.toString(lateness.early()));
            int p50 = engine == Engine.SQLITE ? 3 : 5;
            int p99 = engine == Engine.SQLITE ? 10 : 20;
            run.report.judge(
                    name,
                    "Lateness p50 / p99 at most " + p50 + " / " + p99 + " ms, and no task early",
                    lateness.describe() + ", " + lateness.early() + " early",
                    lateness.p50() <= p50 && lateness.p99() <= p99 && lateness.early() == 0);
        });
    }
}
