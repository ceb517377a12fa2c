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
        Batch varying = batch.only(column -> column == 0 || batch.varies(column));
        for (int column = 0; column < batch.columns().size(); column++) {
            int place = varying.columns().indexOf(batch.columns().get(column));
            select.add(place < 0 ? "?" : "column" + (place + 1));
            if (place < 0) {
                values.add(batch.rows().get(0)[column]);
            }
        }
        // Without a WHERE, an ON CONFLICT that follows would be read as part of a join.
        return select + " FROM (" + varying.values(values) + ") WHERE true";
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
