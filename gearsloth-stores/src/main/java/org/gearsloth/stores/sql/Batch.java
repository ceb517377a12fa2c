package org.gearsloth.stores.sql;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Rows that one statement can write. Most of their columns hold the same value in every row, and
 * each database has its own way to save by that.
 */
public final class Batch {
    private static final Set<String> ZERO_BY_DEFAULT = Set.of("priority", "expires", "series");

    private final List<String> names;
    private final List<@Nullable Object[]> rows;

    /** Where in a row each column is, so that a batch can be narrowed without a copy. */
    private final int[] places;

    /**
     * @param columns their names; for the table of tasks, the first is {@code id}
     * @param rows at least one, whose first values are those of the columns
     */
    public Batch(List<String> columns, List<@Nullable Object[]> rows) {
        this(columns, rows, new int[columns.size()]);
        Arrays.setAll(places, column -> column);
    }

    private Batch(List<String> names, List<@Nullable Object[]> rows, int[] places) {
        this.names = names;
        this.rows = rows;
        this.places = places;
    }

    public int size() {
        return rows.size();
    }

    public int columns() {
        return places.length;
    }

    public String name(int column) {
        return names.get(places[column]);
    }

    public @Nullable Object value(int row, int column) {
        return rows.get(row)[places[column]];
    }

    public boolean varies(int column) {
        Object first = value(0, column);
        for (int row = 1; row < rows.size(); row++) {
            if (!Objects.equals(value(row, column), first)) {
                return true;
            }
        }
        return false;
    }

    /** The same rows without the columns that an insert of tasks can leave to their defaults. */
    public Batch withoutDefaults() {
        return only(column -> !isDefault(name(column), value(0, column)) || varies(column));
    }

    private static boolean isDefault(String column, @Nullable Object value) {
        return value == null
                || (value instanceof Number number && number.longValue() == 0 && ZERO_BY_DEFAULT.contains(column));
    }

    /** The same rows with some of the columns. */
    public Batch only(IntPredicate wanted) {
        int[] kept = new int[places.length];
        int count = 0;
        for (int column = 0; column < places.length; column++) {
            if (wanted.test(column)) {
                kept[count++] = places[column];
            }
        }
        return new Batch(names, rows, Arrays.copyOf(kept, count));
    }

    /** Returns a VALUES clause with a mark for each value, and adds the values. */
    public String values(List<@Nullable Object> values) {
        for (@Nullable Object[] row : rows) {
            for (int place : places) {
                values.add(row[place]);
            }
        }
        return "VALUES " + Batch.repeat("(" + Batch.repeat("?", places.length) + ")", rows.size());
    }

    /** The list of its columns, as in an INSERT. */
    public String names() {
        StringJoiner list = new StringJoiner(", ", " (", ") ");
        for (int place : places) {
            list.add(names.get(place));
        }
        return list.toString();
    }

    /** Some marks, so many times with commas between. */
    public static String repeat(String marks, int count) {
        return (marks + ",").repeat(count - 1) + marks;
    }

    /** Gives {@code statement} the items in parts of the size that the dialect likes. */
    public static <T> void chunks(List<T> items, Dialect dialect, Consumer<List<T>> statement) {
        for (int from = 0, to; from < items.size(); from = to) {
            to = from + dialect.rowsOf(items.size() - from);
            statement.accept(items.subList(from, to));
        }
    }

    /** A list of marks, one for each row. */
    public String marks() {
        return "(" + Batch.repeat("?", rows.size()) + ")";
    }
}
