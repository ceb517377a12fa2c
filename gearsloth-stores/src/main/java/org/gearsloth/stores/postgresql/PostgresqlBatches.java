package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** Sends a column that varies as an array, so that a statement is as quick to plan for many rows as for one. */
final class PostgresqlBatches {
    private PostgresqlBatches() {}

    static void insert(Sql sql, String table, Batch batch) {
        List<@Nullable Object> values = new ArrayList<>();
        String source = source(batch, values);
        sql.update("INSERT INTO " + table + source, values.toArray());
    }

    static String source(Batch batch, List<@Nullable Object> values) {
        StringJoiner text = new StringJoiner(", ", batch.names() + "SELECT ", "");
        for (int column = 0; column < batch.columns(); column++) {
            boolean many = column == 0 || batch.varies(column);
            text.add(many ? "unnest(?)" : "?");
            values.add(many ? array(batch, column) : batch.value(0, column));
        }
        return text.toString();
    }

    /** The rows are locked, so they stay where they are. Joining by that place leaves the planner no choice. */
    static void update(Sql sql, String table, Batch batch) {
        StringJoiner assignments = new StringJoiner(", ");
        StringJoiner names = new StringJoiner(", ").add("id");
        List<@Nullable Object> values = new ArrayList<>();
        List<Object> arrays = new ArrayList<>();
        arrays.add(array(batch, 0));
        for (int column = 1; column < batch.columns(); column++) {
            String name = batch.name(column);
            if (batch.varies(column)) {
                assignments.add(name + " = given." + name);
                names.add(name);
                arrays.add(array(batch, column));
            } else {
                assignments.add(name + " = ?");
                values.add(batch.value(0, column));
            }
        }
        values.addAll(arrays);
        String rows = arrays.size() == 1
                ? " WHERE id = ANY (?)"
                : " FROM unnest(?" + ", ?".repeat(arrays.size() - 1) + ") AS given(" + names + "), LATERAL (SELECT ctid"
                        + " AS place FROM " + table + " WHERE id = given.id LIMIT 1) AS found WHERE " + table
                        + ".ctid = found.place";
        sql.update("UPDATE " + table + " SET " + assignments + rows, values.toArray());
    }

    /** No column of numbers has a null. */
    private static Object array(Batch batch, int column) {
        if (batch.value(0, column) instanceof Number) {
            return IntStream.range(0, batch.size())
                    .mapToLong(row -> ((Number) requireNonNull(batch.value(row, column))).longValue())
                    .toArray();
        }
        byte[][] cells = new byte[batch.size()][];
        for (int row = 0; row < cells.length; row++) {
            Object value = batch.value(row, column);
            if (value != null) {
                cells[row] = value instanceof String text ? text.getBytes(UTF_8) : (byte[]) value;
            }
        }
        return cells;
    }
}
