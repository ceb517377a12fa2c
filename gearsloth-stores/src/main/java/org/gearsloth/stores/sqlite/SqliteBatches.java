package org.gearsloth.stores.sqlite;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Each value that is bound costs a native call, so one that all rows share is bound once. A failure rolls the whole
 * transaction back, so {@code OR FAIL} can spare SQLite the journal by which it would undo a statement.
 */
final class SqliteBatches {
    private SqliteBatches() {}

    static void insert(Sql sql, String table, Batch batch) {
        List<@Nullable Object> values = new ArrayList<>();
        String source = source(batch, values);
        sql.update("INSERT OR FAIL INTO " + table + source, values.toArray());
    }

    static String source(Batch batch, List<@Nullable Object> values) {
        StringJoiner select = new StringJoiner(",", batch.names() + "SELECT ", "");
        int[] varying = new int[batch.columns().size()];
        int count = 0;
        for (int column = 0; column < varying.length; column++) {
            if (column == 0 || batch.varies(column)) {
                varying[count++] = column;
                select.add("column" + count);
            } else {
                select.add("?");
                values.add(batch.rows().get(0)[column]);
            }
        }
        for (@Nullable Object[] row : batch.rows()) {
            for (int i = 0; i < count; i++) {
                values.add(row[varying[i]]);
            }
        }
        String row = "(" + "?,".repeat(count - 1) + "?)";
        // Without a WHERE, an ON CONFLICT that follows would be read as part of a join.
        return select + " FROM (VALUES " + (row + ",").repeat(batch.rows().size() - 1) + row + ") WHERE true";
    }

    static void update(Sql sql, String table, Batch batch) {
        int columns = batch.columns().size();
        String start = batch.columns().stream()
                .skip(1)
                .collect(joining(" = ?, ", "UPDATE OR FAIL " + table + " SET ", " = ? WHERE id "));
        if (batch.rows().size() > 1 && IntStream.range(1, columns).noneMatch(batch::varies)) {
            update(sql, start + "IN " + batch.marks(), batch.rows());
        } else {
            String single = start + "= ?";
            batch.rows().forEach(row -> update(sql, single, List.<@Nullable Object[]>of(row)));
        }
    }

    private static void update(Sql sql, String statement, List<@Nullable Object[]> alike) {
        @Nullable Object[] first = alike.get(0);
        @Nullable Object[] values = Arrays.copyOfRange(first, 1, first.length + alike.size());
        for (int i = 0; i < alike.size(); i++) {
            values[first.length - 1 + i] = alike.get(i)[0];
        }
        sql.update(statement, values);
    }
}
