package org.gearsloth.bench.part;

import static java.util.concurrent.TimeUnit.MINUTES;

import org.gearsloth.bench.contender.Daemon;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scale;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Trials;

/**
 * Fills a store with tasks. Gearsloth stores one, and the database copies its row into the real table with all
 * its indexes, under rising ids and due times.
 */
final class Backlog {
    private static final long GAP_MILLIS = 3000;

    /** Past the number of any task. */
    private static final long FIRST_RECORD = 1_000_000_000;

    private Backlog() {}

    /** Fills it with tasks of the far future, and its history with records. */
    static void fill(Scale scale, Database database, int tasks, int records) throws Exception {
        try (Scope scope = new Scope()) {
            Trials trials = new Trials(scale);
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, trials.arrivals());
            trials.one(gearsloth);
            gearsloth.settle();
            gearsloth.submit(trials.arrivals().issue(), Gearsloth.FAR_FUTURE).get(1, MINUTES);
            gearsloth.daemons().forEach(Daemon::stop);
        }
        multiply(database, tasks);
        multiplyRecord(database, records);
    }

    /** Fills the queue of a function, which is left paused, with tasks that fell due in the past. */
    static void fillPaused(Database database, String function, int count) throws Exception {
        try (Scope scope = new Scope()) {
            Arrivals arrivals = new Arrivals();
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, arrivals);
            gearsloth.command("pause", function);
            gearsloth.function(function).submit(arrivals.issue(), Contender.NOW).get(1, MINUTES);
            gearsloth.awaitEmptyTimeline();
        }
        multiplyOverdue(database, count);
    }

    /** Puts copies of the store's only task in its place, which all fell due in the past. No daemon may be running. */
    static void multiplyOverdue(Database database, int count) {
        database.run("UPDATE " + database.table() + " SET due = due - " + count * GAP_MILLIS);
        multiply(database, count);
    }

    private static void multiply(Database database, int count) {
        String due = "due + seq * " + GAP_MILLIS;
        copy(
                database,
                database.table(),
                count,
                "id, due, first_due",
                database.id("seq") + ", " + due + ", " + due,
                "func, lane, state, first_run, deliveries, remaining, priority, task_group, notes, size, task");
    }

    /** The copies ended a millisecond apart. The sums that pruning goes by are made to match. */
    private static void multiplyRecord(Database database, int count) {
        String history = database.historyTable();
        copy(
                database,
                history,
                count,
                "id, finished",
                database.id("seq + " + FIRST_RECORD) + ", finished - " + count + " + seq",
                "func, outcome, size, batch, first_due, first_run, run_millis, deliveries, cut, task, result");
        database.run("UPDATE %1$s_counts SET records = records * %2$s, bytes = bytes * %2$s, oldest = oldest - %2$s"
                        .formatted(history, count)
                + " WHERE span = -1 AND records > 0");
    }

    /** @param values SQL for the columns that differ from copy to copy */
    private static void copy(Database database, String table, int count, String differing, String values, String same) {
        database.run(database.multiplication(
                table,
                count,
                numbers -> "INSERT INTO %s (%s, %s) SELECT %s, %s FROM %s CROSS JOIN model"
                        .formatted(table, differing, same, values, same, numbers)));
        long rows = database.count(table);
        if (rows != count) {
            throw new IllegalStateException(table + " holds " + rows + " rows, not " + count);
        }
    }
}
