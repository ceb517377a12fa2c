package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.ExtraTables;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** It has no hints; the {@link Preamble} steers the planner. Names are found by the search path. */
final class PostgresqlDialect implements Dialect, ExtraTables {
    @Override
    public String name(String table) {
        return "gearsloth_" + table;
    }

    @Override
    public String tasks() {
        return name("tasks");
    }

    @Override
    public String paused() {
        return name("paused");
    }

    @Override
    public String meta() {
        return name("meta");
    }

    @Override
    public String lookup() {
        return name("lookup");
    }

    @Override
    public ExtraTables extras() {
        return this;
    }

    @Override
    public String tasksByDue() {
        return tasks();
    }

    @Override
    public String historyById() {
        return name("history");
    }

    @Override
    public String deleteById(String name) {
        return "DELETE FROM " + name;
    }

    @Override
    public String insertIfAbsent(String tableAndValues) {
        return "INSERT INTO " + tableAndValues + " ON CONFLICT DO NOTHING";
    }

    @Override
    public String onDuplicate(String keyColumns) {
        return " ON CONFLICT (" + keyColumns + ") DO UPDATE SET ";
    }

    @Override
    public String incoming(String column) {
        return "excluded." + column;
    }

    /** Escaping makes ASCII of any bytes, one by one. */
    @Override
    public String mayContain(String column) {
        return "strpos(lower(encode(" + column
                + ", 'escape') COLLATE \"C\"), lower(encode(?, 'escape') COLLATE \"C\")) > 0";
    }

    @Override
    public String contains(String expression) {
        return "position(? IN " + expression + ") > 0";
    }

    @Override
    public String fronts(String tableByLane) {
        return """
                WITH RECURSIVE hop(lane, due, stop) AS (
                  SELECT front.*, span.stop FROM (SELECT ? AS start, ? AS stop) AS span, LATERAL (
                    SELECT lane, due FROM %1$s WHERE lane >= start AND lane < stop ORDER BY lane, due LIMIT 1) AS front
                  UNION ALL
                  SELECT front.*, stop FROM hop, LATERAL (
                    SELECT lane, due FROM %1$s WHERE lane > hop.lane AND lane < stop ORDER BY lane, due LIMIT 1) AS front)
                SELECT lane, due FROM hop LIMIT ?""".formatted(tableByLane);
    }

    /** Planning takes longer for each that is added. */
    @Override
    public int queriesPerStatement() {
        return 100;
    }

    @Override
    public String forUpdate() {
        return " FOR UPDATE";
    }

    @Override
    public boolean missesReplacedRows() {
        return true;
    }

    @Override
    public String skipLocked() {
        return " FOR UPDATE SKIP LOCKED";
    }

    /** A database in SQL_ASCII takes any bytes, and a conversion would fail on a bad row for ever. */
    @Override
    public String inboxBytes() {
        return "convert_to(task, CASE getdatabaseencoding() WHEN 'SQL_ASCII' THEN 'SQL_ASCII' ELSE 'UTF8' END)";
    }

    @Override
    public int rowsPerStatement() {
        return 500;
    }

    @Override
    public long bytesPerStatement() {
        return 1 << 20;
    }

    /** Bytes are read back in hexadecimal, and no value may reach a gigabyte. */
    @Override
    public long maxTaskBytes() {
        return 500_000_000;
    }

    /** With an array, lists of any length share one statement, which is quicker to parse, and which the driver keeps. */
    @Override
    public String among(List<String> texts, List<Object> values) {
        values.add(texts.stream().map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new));
        return " = ANY (?)";
    }

    @Override
    public String source(Batch batch, List<@Nullable Object> values) {
        return PostgresqlBatches.source(batch, values);
    }

    @Override
    public void insert(Sql sql, Batch batch) {
        PostgresqlBatches.insert(sql, tasks(), batch);
    }

    @Override
    public void insertLarge(Sql sql, Batch one, int taskBytes) {
        if (taskBytes > maxTaskBytes()) {
            throw new StoreException(
                    StoreException.Kind.REJECTED,
                    "The task has " + taskBytes + " bytes, and PostgreSQL gives back no more than " + maxTaskBytes(),
                    null);
        }
        insert(sql, one);
    }

    @Override
    public void update(Sql sql, Batch batch) {
        PostgresqlBatches.update(sql, tasks(), batch);
    }
}
