package org.gearsloth.stores.sqlite;

import java.util.List;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** SQLite has one writer at a time, so it needs no row locks, and a statement costs no round trip. */
record SqliteDialect(String table) implements Dialect {
    /** The quoted name of something that belongs to the table. */
    String named(String suffix) {
        return '"' + (table + suffix).replace("\"", "\"\"") + '"';
    }

    @Override
    public String tasks() {
        return named("");
    }

    @Override
    public String paused() {
        return named("_paused");
    }

    @Override
    public String meta() {
        return named("_meta");
    }

    @Override
    public SqliteExtraTables extras() {
        return new SqliteExtraTables(this);
    }

    @Override
    public String lookup() {
        return named("_lookup");
    }

    @Override
    public String mayContain(String column) {
        // LIKE copies nothing, and is the quicker by far. An unescaped wildcard only lets more rows through.
        return "CAST(" + column + " AS TEXT) LIKE '%' || SUBSTR(?, 1, 1000) || '%'";
    }

    @Override
    public String tasksByDue() {
        return tasks() + " INDEXED BY " + named("_by_due");
    }

    @Override
    public String deleteById(String name) {
        return "DELETE FROM " + name;
    }

    @Override
    public String insertIfAbsent(String tableAndValues) {
        return "INSERT OR IGNORE INTO " + tableAndValues;
    }

    @Override
    public String groupsByTurn() {
        return named("_groups") + " INDEXED BY " + named("_groups_by_turn");
    }

    @Override
    public String fronts(String tableByLane) {
        return """
                WITH RECURSIVE hop(name) AS (
                  SELECT (SELECT lane FROM %1$s WHERE lane >= ?1 AND lane < ?2 ORDER BY lane LIMIT 1)
                  UNION ALL
                  SELECT (SELECT lane FROM %1$s WHERE lane > name AND lane < ?2 ORDER BY lane LIMIT 1)
                  FROM hop WHERE name IS NOT NULL LIMIT ?3)
                SELECT name, (SELECT MIN(due) FROM %1$s WHERE lane = name) FROM hop WHERE name IS NOT NULL""".formatted(tableByLane);
    }

    @Override
    public int queriesPerStatement() {
        return 1;
    }

    @Override
    public String forUpdate() {
        return "";
    }

    @Override
    public String skipLocked() {
        return "";
    }

    @Override
    public String inboxBytes() {
        return "CAST(task AS BLOB)";
    }

    @Override
    public int rowsPerStatement() {
        return 1;
    }

    /** Few sizes, since each is compiled. */
    @Override
    public int rowsOf(int rows) {
        return rows >= 256 ? 256 : rows >= 64 ? 64 : rows >= 16 ? 16 : rows >= 4 ? 4 : 1;
    }

    @Override
    public String source(Batch batch, List<@Nullable Object> values) {
        return SqliteBatches.source(batch, values);
    }

    @Override
    public void insert(Sql sql, Batch batch) {
        SqliteBatches.insert(sql, tasks(), batch);
    }

    @Override
    public void update(Sql sql, Batch batch) {
        SqliteBatches.update(sql, tasks(), batch);
    }

    @Override
    public long bytesPerStatement() {
        return 1 << 19;
    }

    /** SQLITE_MAX_LENGTH. */
    @Override
    public long maxTaskBytes() {
        return 1_000_000_000;
    }
}
