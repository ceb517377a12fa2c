package org.gearsloth.stores.sql.migration;

import java.util.List;
import java.util.stream.Collectors;
import org.gearsloth.store.Row;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.LockOrder;
import org.gearsloth.stores.sql.Meta;
import org.gearsloth.stores.sql.Size;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.SqlTransaction;
import org.gearsloth.task.internal.TaskIds;
import org.tinylog.Logger;

/**
 * Copies the tasks of Gearsloth 0.3, a batch in each transaction. The meta table holds the place that the copy has
 * reached. Each batch locks it and moves it on, so any process can take the next batch, and none is taken twice.
 */
public final class Upgrade {
    private static final String PLACE = "upgrade";
    private static final String DONE = "done";
    private static final int BATCH_ROWS = 2000;
    private static final int BATCH_BYTES = 2 << 20;
    private static final int MAX_TASK_BYTES = 16 << 20;
    private static final long REPORT_NANOS = 5_000_000_000L;

    private final String database;
    private final List<OldTable> tables;
    private long reportedAt = System.nanoTime();

    public Upgrade(String database, List<OldTable> tables) {
        this.database = database;
        this.tables = tables;
    }

    /** Marks a database as one to upgrade, unless another process has. */
    public static void begin(Sql sql, Dialect dialect) {
        // The zeros sort these ids before all that are made later.
        new Meta(sql, dialect).addIfAbsent(Meta.LEGACY_PREFIX, "00" + TaskIds.nonce() + "-");
        new Meta(sql, dialect).addIfAbsent(PLACE, startOf(0));
    }

    void announce() {
        Logger.info("{}: upgrading from Gearsloth 0.3", database);
    }

    /** Copies one batch within the caller's transaction, and returns whether to go on. */
    boolean step(Sql sql, Dialect dialect) {
        String place = sql.query(
                        "SELECT value FROM " + dialect.meta() + " WHERE name = ?" + dialect.forUpdate(),
                        row -> Sql.text(row, 1),
                        PLACE)
                .get(0);
        if (place.equals(DONE)) {
            // A daemon of an earlier release may have taken the last step.
            Format.record(sql, dialect);
            return false;
        }
        String[] parts = place.split(" ", -1);
        int table = Integer.parseInt(parts[0]);
        String next;
        if (table == tables.size()) {
            Format.record(sql, dialect);
            next = DONE;
        } else {
            List<OldRow> rows = read(sql, dialect, tables.get(table), Long.parseLong(parts[1]));
            long last = rows.isEmpty() ? Long.MAX_VALUE : write(sql, dialect, tables.get(table), rows);
            next = last == Long.MAX_VALUE ? startOf(table + 1) : table + " " + (last + 1);
        }
        new Meta(sql, dialect).set(PLACE, next);
        return true;
    }

    void conclude() {
        Logger.info(
                "{}: the upgrade is done; the rows of 0.3 are kept in {}",
                database,
                tables.stream().map(OldTable::name).collect(Collectors.joining(" and ")));
    }

    private static String startOf(int table) {
        return table + " " + Long.MIN_VALUE;
    }

    /** The sizes come first, so that a batch of large tasks is never in memory whole. */
    private static List<OldRow> read(Sql sql, Dialect dialect, OldTable table, long first) {
        String length = "LENGTH(" + table.task() + ")";
        String from = " FROM " + table.name() + " AS old WHERE old.id >= ?";
        List<Size> sizes = sql.query(
                "SELECT old.id, " + length + from + " ORDER BY old.id LIMIT ?", Size::read, first, BATCH_ROWS);
        if (sizes.isEmpty()) {
            return List.of();
        }
        int last = 0;
        for (long bytes = sizes.get(0).bytes(); last + 1 < sizes.size() && bytes < BATCH_BYTES; ) {
            bytes += sizes.get(++last).bytes();
        }
        long limit = Math.min(MAX_TASK_BYTES, dialect.maxTaskBytes());
        return sql.query(
                "SELECT old.id, CAST(old.at AS CHAR), " + Size.startIfOversized(table.task(), limit) + ", " + length
                        + ", " + table.disabled() + ", " + table.shadowed() + from + " AND old.id <= ? ORDER BY old.id",
                row -> new OldRow(
                        row.getLong(1),
                        Sql.text(row, 2),
                        Sql.bytes(row, 3),
                        row.getLong(4),
                        row.getInt(5) != 0,
                        row.getInt(6) != 0),
                first,
                sizes.get(last).id());
    }

    /** Returns the number of the last row. */
    private long write(Sql sql, Dialect dialect, OldTable table, List<OldRow> old) {
        String prefix = new Meta(sql, dialect).get(Meta.LEGACY_PREFIX).orElseThrow();
        long now = System.currentTimeMillis();
        List<Row> rows = old.stream().map(row -> row.convert(prefix, now)).toList();
        SqlTransaction.run(sql, dialect, new LockOrder(), transaction -> {
            transaction.insert(rows);
            return true;
        });
        List<Row> unreadable =
                rows.stream().filter(row -> row.progress().lastError() != null).toList();
        if (!unreadable.isEmpty()) {
            Logger.warn(
                    "{}: disabled {} of a batch of {} tasks. {}",
                    database,
                    unreadable.size(),
                    rows.size(),
                    unreadable.get(0).progress().lastError());
        }
        long last = old.get(old.size() - 1).number();
        if (System.nanoTime() - reportedAt > REPORT_NANOS) {
            reportedAt = System.nanoTime();
            // Counting the rows would read them all.
            long end = sql.query("SELECT MAX(id) FROM " + table.name(), row -> row.getLong(1))
                    .get(0);
            Logger.info("{}: the upgrade has reached id {} of {} in {}", database, last, end, table.name());
        }
        return last;
    }
}
