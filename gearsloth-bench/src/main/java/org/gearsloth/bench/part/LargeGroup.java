package org.gearsloth.bench.part;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.gearsloth.bench.contender.Daemon;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Trials;
import org.gearsloth.testkit.Await;

/** How soon a group with one task starts while a group of a million is being served. */
public final class LargeGroup {
    private static final int TASKS = 1_000_000;
    private static final int SMALL_GROUPS = 5;
    private static final String FUNCTION = "fair";
    private static final String LARGE = "large";

    private LargeGroup() {}

    public static void measure(Run run) {
        int count = run.scale.of(TASKS);
        Table table = run.report.table(
                "A large group", """
                A `fair` function serves a group of %s due tasks at full speed. %s groups of one task come one after the
                other, and each is timed from its submit to its start.""".formatted(Text.whole(count), SMALL_GROUPS), "System", "Median", "Slowest");
        run.onEach("a large group", (engine, scope) -> {
            List<Duration> waits = waits(run, scope, engine.create(scope), count);
            Duration slowest = waits.get(waits.size() - 1);
            String name = "gearslothd on " + engine.title;
            table.add(name, Text.millis(waits.get(waits.size() / 2)), Text.millis(slowest));
            run.report.judge(
                    name,
                    "A group of one task starts within a second beside one of " + Text.whole(count),
                    Text.millis(slowest),
                    slowest.toMillis() <= 1000);
        });
    }

    /** Returns the small groups' waits, shortest first. */
    private static List<Duration> waits(Run run, Scope scope, Database database, int count) throws Exception {
        Trials trials = new Trials(run.scale);
        Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals());
        LongAdder served = new LongAdder();
        gearsloth.serve(FUNCTION, payload -> {
            // The large group's tasks are copies of one, whose payload is shorter than a numbered one.
            if (payload.length == LARGE.length()) {
                served.increment();
            } else {
                trials.arrivals().note(payload);
            }
        });
        gearsloth.command("policy", FUNCTION, "--fair");
        gearsloth.command("pause", FUNCTION, "--group", LARGE);
        gearsloth
                .function(FUNCTION, payload -> LARGE)
                .submit(LARGE, Contender.NOW)
                .get(1, MINUTES);
        Await.until(
                "a task in its group's queue",
                () -> database.count(database.table() + " WHERE lane >= 'G' AND lane < 'H'") == 1);
        gearsloth.daemons().forEach(Daemon::stop);
        Backlog.multiplyOverdue(database, count);
        gearsloth.daemons().forEach(Daemon::startAgain);
        gearsloth.command("resume", FUNCTION, "--group", LARGE);
        Await.until("the large group's start", () -> served.sum() >= count / 500);

        Contender small = gearsloth.function(FUNCTION, payload -> "g" + Arrivals.number(payload));
        List<Duration> waits = new ArrayList<>();
        for (int i = 0; i < SMALL_GROUPS; i++) {
            waits.add(trials.one(small));
        }
        Collections.sort(waits);
        return waits;
    }
}
