package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.Arrays;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Trials;

/** Functions with very many small groups: how fast they drain, and what they leave in the store. */
public final class ManyGroups {
    private static final int GROUPS = 100_000;
    private static final int MILLION = 1_000_000;
    private static final String RATE = "10/s";

    /** How long the daemon gets to forget groups that have no tasks. */
    private static final Duration GRACE = Duration.ofSeconds(30);

    private ManyGroups() {}

    public static void measureDrain(Run run) {
        int groups = run.scale.of(GROUPS);
        Table table = run.report.table(
                "Many groups",
                """
                A paused function gets a task for each of %s groups, and a second one for a tenth of them. It is timed from
                its resume until the last task has run and is deleted. One function has a `group_rate` of %s, and another is
                `ordered`. The rows are those of tasks and groups that are left when both have drained.""".formatted(Text.whole(groups), RATE),
                "System",
                "Tasks/s with a rate",
                "With an order",
                "Rows left");
        run.onEach("many groups", (engine, scope) -> {
            String name = "gearslothd on " + engine.title;
            Database database = engine.create(scope);
            Trials trials = new Trials(run.scale);
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals());
            gearsloth.command("policy", "rated", "--group-rate", RATE);
            gearsloth.command("policy", "ordered", "--ordered");
            double rated = drain(gearsloth, trials, "rated", groups);
            double ordered = drain(gearsloth, trials, "ordered", groups);
            judgeDrain(run, engine, name + ", " + Text.whole(groups) + " groups with a rate", rated);
            judgeDrain(run, engine, name + ", " + Text.whole(groups) + " groups with an order", ordered);
            table.add(name, Text.whole(rated), Text.whole(ordered), judgeRowsLeft(run, name, database, 2 * groups));
        });
    }

    public static void measureMillion(Run run) {
        int groups = run.scale.of(MILLION);
        Table table = run.report.table(
                "Groups that come and go",
                "Each of " + Text.whole(groups)
                        + " groups with a rate and an order gets one task. They are timed from the first submit.",
                "System",
                "Tasks/s",
                "Rows left");
        run.onEach("groups that come and go", (engine, scope) -> {
            String name = "gearslothd on " + engine.title;
            Database database = engine.create(scope);
            Trials trials = new Trials(run.scale);
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals());
            gearsloth.command("policy", "passing", "--group-rate", RATE, "--ordered");
            gearsloth.serve("passing", trials.arrivals()::note);
            Contender.Bulk tasks = gearsloth.function("passing", payload -> "g" + Arrivals.number(payload));
            long start = System.nanoTime();
            for (int wave = 0; wave < 10; wave++) {
                trials.store(tasks, groups / 10);
                trials.collect();
            }
            tasks.settle();
            double rate = groups * 1e9 / (System.nanoTime() - start);
            table.add(name, Text.whole(rate), judgeRowsLeft(run, name, database, groups));
        });
    }

    /** Returns the tasks per second. */
    private static double drain(Gearsloth gearsloth, Trials trials, String function, int groups) throws Exception {
        gearsloth.command("pause", function);
        gearsloth.serve(function, trials.arrivals()::note);
        Contender.Bulk tasks = gearsloth.function(function, payload -> "g" + Arrivals.number(payload) % groups);
        trials.store(tasks, groups + groups / 10);
        gearsloth.awaitEmptyTimeline();
        gearsloth.command("resume", function);
        long resumed = Arrivals.nowMicros();
        long[] times = trials.collect();
        tasks.settle();
        // Tasks may start before the command has exited.
        long start = Math.min(resumed, Arrays.stream(times).min().orElseThrow());
        return times.length * 1e6 / (Arrivals.nowMicros() - start);
    }

    private static void judgeDrain(Run run, Engine engine, String subject, double rate) {
        int least = engine == Engine.SQLITE ? 5000 : 2500;
        run.report.judge(
                subject, "At least " + Text.whole(least) + " tasks/s", Text.whole(rate) + " tasks/s", rate >= least);
    }

    /** Returns a table's cell. */
    private static String judgeRowsLeft(Run run, String name, Database database, int groups)
            throws InterruptedException {
        long start = System.nanoTime();
        long rows = rowsLeft(database);
        while (rows > 0 && System.nanoTime() - start < GRACE.toNanos()) {
            Thread.sleep(250);
            rows = rowsLeft(database);
        }
        String measured = Text.whole((double) rows) + " after " + Text.tenths((System.nanoTime() - start) / 1e9) + " s";
        run.report.judge(name, Text.whole(groups) + " groups that have gone leave no rows", measured, rows == 0);
        return measured;
    }

    private static long rowsLeft(Database database) {
        return database.count(database.groupsTable()) + database.count(database.table());
    }
}
