package org.gearsloth.stores.sqlite;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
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
        StringBuilder select = new StringBuilder(batch.names());
        BitSet varying = new BitSet();
        for (int column = 0; column < batch.columns(); column++) {
            select.append(column == 0 ? "SELECT " : ",");
            if (column == 0 || batch.varies(column)) {
                varying.set(column);
                select.append("column").append(varying.cardinality());
            } else {
                select.append('?');
                values.add(batch.value(0, column));
            }
        }
        // Without a WHERE, an ON CONFLICT that follows would be read as part of a join.
        return select + " FROM (" + batch.only(varying::get).values(values) + ") WHERE true";
    }

    static void update(Sql sql, String table, Batch batch) {
        String start = IntStream.range(1, batch.columns())
                .mapToObj(batch::name)
                .collect(joining(" = ?, ", "UPDATE OR FAIL " + table + " SET ", " = ? WHERE id "));
        if (batch.size() > 1 && IntStream.range(1, batch.columns()).noneMatch(batch::varies)) {
            sql.update(start + "IN " + batch.marks(), valuesAndIds(batch, 0, batch.size()));
        } else {
            String single = start + "= ?";
            for (int row = 0; row < batch.size(); row++) {
                sql.update(single, valuesAndIds(batch, row, 1));
            }
        }
    }

    /** For so many rows that differ only in their ids. */
    private static @Nullable Object[] valuesAndIds(Batch batch, int first, int rows) {
        int shared = batch.columns() - 1;
        @Nullable Object[] values = new Object[shared + rows];
        for (int i = 0; i < values.length; i++) {
            values[i] = i < shared ? batch.value(first, i + 1) : batch.value(first + i - shared, 0);
        }
        return values;
    }
}
