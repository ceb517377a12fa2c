package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows that one statement can write. Most of their columns hold the same value in every row, and
 * each database has its own way to save by that.
 *
 * @param columns their names; for the table of tasks, the first is {@code id}
 * @param rows their values, at least one row
 */
public record Batch(List<String> columns, List<@Nullable Object[]> rows) {
    public boolean varies(int column) {
        Object first = rows.get(0)[column];
        for (@Nullable Object[] row : rows) {
            if (!Objects.equals(row[column], first)) {
                return true;
            }
        }
        return false;
    }

    /** The same rows without the columns that an insert of tasks can leave to their defaults. */
    public Batch withoutDefaults() {
        return only(column -> !Layout.isDefault(columns.get(column), rows.get(0)[column]) || varies(column));
    }

    /** The same rows with some of the columns. */
    public Batch only(IntPredicate wanted) {
        int[] kept = IntStream.range(0, columns.size()).filter(wanted).toArray();
        List<@Nullable Object[]> narrow = new ArrayList<>(rows.size());
        for (@Nullable Object[] row : rows) {
            @Nullable Object[] values = new Object[kept.length];
            for (int i = 0; i < kept.length; i++) {
                values[i] = row[kept[i]];
            }
            narrow.add(values);
        }
        return new Batch(IntStream.of(kept).mapToObj(columns::get).toList(), narrow);
    }

    /** Returns a VALUES clause with a mark for each value, and adds the values. */
    public String values(List<@Nullable Object> values) {
        rows.forEach(row -> Collections.addAll(values, row));
        return "VALUES " + Writes.repeat("(" + Writes.repeat("?", columns.size()) + ")", rows.size());
    }

    /** The list of its columns, as in an INSERT. */
    public String names() {
        return " (" + String.join(", ", columns) + ") ";
    }

    /** A list of marks, one for each row. */
    public String marks() {
        return "(" + Writes.repeat("?", rows.size()) + ")";
    }
}
