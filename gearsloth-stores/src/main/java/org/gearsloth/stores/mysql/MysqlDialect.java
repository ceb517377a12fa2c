package org.gearsloth.stores.mysql;

import java.util.List;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** The hints matter: on a small table the optimizer would scan, and wait for rows that others have locked. */
record MysqlDialect(long maxPacketBytes) implements Dialect {
    /** Room for the columns beside the task. */
    private static final int ROW_BYTES = 8192;

    @Override
    public String tasks() {
        return "gearsloth_tasks";
    }

    @Override
    public String paused() {
        return "gearsloth_paused";
    }

    @Override
    public String meta() {
        return "gearsloth_meta";
    }

    @Override
    public MysqlExtraTables extras() {
        return new MysqlExtraTables();
    }

    @Override
    public String lookup() {
        return "gearsloth_lookup";
    }

    @Override
    public String byId(String table) {
        return table + " FORCE INDEX (PRIMARY)";
    }

    /** Any bytes are Latin-1, whose collation ignores case. */
    @Override
    public String mayContain(String column) {
        return "INSTR(CONVERT(" + column + " USING latin1), CONVERT(CAST(? AS BINARY) USING latin1))";
    }

    @Override
    public String tasksByDue() {
        return "gearsloth_tasks FORCE INDEX (by_due)";
    }

    @Override
    public String groupsByTurn() {
        return "gearsloth_groups FORCE INDEX (by_turn)";
    }

    @Override
    public String deleteById(String name) {
        return "DELETE " + name + " FROM " + name + " FORCE INDEX (PRIMARY)";
    }

    @Override
    public String insertIfAbsent(String tableAndValues) {
        return "INSERT IGNORE INTO " + tableAndValues;
    }

    /** The server does this as a loose index scan. */
    @Override
    public String fronts(String tableByLane) {
        return "SELECT lane, MIN(due) FROM " + tableByLane
                + " WHERE lane >= ? AND lane < ? GROUP BY lane ORDER BY lane LIMIT ?";
    }

    /** A query with a lane, a function and a text to search for takes a few kilobytes. */
    @Override
    public int queriesPerStatement() {
        return (int) Math.max(1, Math.min(500, maxPacketBytes / 8192));
    }

    @Override
    public String forUpdate() {
        return " FOR UPDATE";
    }

    @Override
    public boolean locksDeletedRows() {
        return true;
    }

    @Override
    public String skipLocked() {
        return " FOR UPDATE SKIP LOCKED";
    }

    @Override
    public String inboxBytes() {
        return "CAST(task AS BINARY)";
    }

    /** A key in a list takes up to half a kilobyte. */
    @Override
    public int rowsPerStatement() {
        return (int) Math.min(500, maxPacketBytes / 1024);
    }

    /** Bytes are written in hexadecimal, which doubles them. */
    @Override
    public long bytesPerStatement() {
        return Math.min(1 << 19, maxPacketBytes / 4);
    }

    @Override
    public long maxTaskBytes() {
        return maxPacketBytes - ROW_BYTES;
    }

    @Override
    public String source(Batch batch, List<@Nullable Object> values) {
        return MysqlBatches.source(batch, values);
    }

    @Override
    public void insert(Sql sql, Batch batch) {
        MysqlBatches.insert(sql, tasks(), batch);
    }

    @Override
    public void update(Sql sql, Batch batch) {
        MysqlBatches.update(sql, tasksById(), batch);
    }

    @Override
    public void insertLarge(Sql sql, Batch one, int taskBytes) {
        if (taskBytes > maxTaskBytes()) {
            throw new StoreException(
                    StoreException.Kind.REJECTED,
                    "The task has " + taskBytes + " bytes, which is too large for the database's max_allowed_packet of "
                            + maxPacketBytes,
                    null);
        }
        MysqlBatches.insertLarge(sql, tasks(), one);
    }
}
