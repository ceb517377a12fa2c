package org.gearsloth.bench.part;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Lateness;
import org.gearsloth.bench.trial.Rate;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Trials;
import org.gearsloth.bench.trial.Turns;

/** gearslothd on a PostgreSQL that cannot remove dead rows, because another session keeps a transaction open. */
public final class OpenTransaction {
    private static final String NAME = "gearslothd beside an open transaction";
    private static final List<Engine> POSTGRESQL = List.of(Engine.POSTGRESQL);
    private static final int TASKS = 400_000;
    private static final int MINUTES = 30;
    private static final int MOST_LATE_MILLIS = 100;

    private OpenTransaction() {}

    public static void measureRate(Run run) {
        int tasks = run.scale.of(TASKS);
        Table table = run.report.table(
                "PostgreSQL beside an open transaction",
                """
                The transaction stays open while %s delayed tasks run. That gearslothd then takes turns with one on a clean
                server. These rounds end when their last task runs.""".formatted(Text.whole(tasks)),
                "Server",
                "Delayed tasks/s",
                "Range");
        run.on(POSTGRESQL, NAME, (engine, scope) -> {
            Database database = engine.create(scope);
            Rounds held = start(run, scope, database);
            // An open transaction holds back every database of its server.
            Rounds clean = start(run, scope, engine.create(scope));
            open(scope, database);
            while (held.tasks() < tasks) {
                held.run();
            }
            clean.warmUp(Speed.WARM_UP.plusSeconds(2));
            for (Rounds rounds : Turns.of(List.of(held, clean), Rounds.COUNT)) {
                rounds.measure();
            }
            addRow(table, "With the transaction", held.rate().orElseThrow());
            addRow(table, "Clean", clean.rate().orElseThrow());
            run.compare(NAME, held.rate(), 0.6, "the clean rate", clean.rate());
        });
    }

    public static void measureLateness(Run run) {
        int minutes = run.settings.minutes().orElse(MINUTES);
        Table table = run.report.table(
                "Lateness beside an open transaction",
                "On PostgreSQL, " + Text.whole(Punctuality.RATE)
                        + " tasks a second come at random moments, each due a second later.",
                "Minute",
                "Lateness p50 / p99",
                "Latest");
        run.on(POSTGRESQL, NAME, (engine, scope) -> {
            Database database = engine.create(scope);
            Trials trials = new Trials(run.scale);
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals());
            trials.rounds(Shape.DELAYED, gearsloth).warmUp(Speed.WARM_UP);
            open(scope, database);
            double worst = 0;
            for (int minute = 1; minute <= minutes; minute++) {
                Lateness lateness = trials.stream(gearsloth, Punctuality.RATE, Duration.ofMinutes(1));
                worst = Math.max(worst, lateness.p99());
                table.add(Integer.toString(minute), lateness.describe(), Text.tenths(lateness.most()) + " ms");
                run.progress("  minute " + minute + ": " + lateness.describe());
                run.save();
            }
            run.report.judge(
                    NAME,
                    "Lateness p99 under " + MOST_LATE_MILLIS + " ms in each of " + minutes + " minutes",
                    Text.tenths(worst) + " ms at worst",
                    worst < MOST_LATE_MILLIS);
        });
    }

    /** The benchmark's own query for undeleted tasks reads every dead row, so its time must not count. */
    private static Rounds start(Run run, Scope scope, Database database) {
        Trials trials = new Trials(run.scale);
        return trials.roundsToWorker(new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals()));
    }

    private static void open(Scope scope, Database database) throws SQLException {
        Connection session = scope.own(DriverManager.getConnection(database.url()));
        try (Statement statement = session.createStatement()) {
            statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT txid_current()");
        }
    }

    private static void addRow(Table table, String server, Rate rate) {
        table.add(server, Text.whole(rate.median()), rate.range());
    }
}
