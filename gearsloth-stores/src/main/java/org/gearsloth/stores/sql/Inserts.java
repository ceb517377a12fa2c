package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Gathers rows for one table, and writes them in statements of the size and shape that the dialect likes. */
public final class Inserts {
    private static final int NUMBER_BYTES = 16;

    private final Sql sql;
    private final Dialect dialect;
    private final List<String> columns;
    private final UnaryOperator<String> around;
    private final List<@Nullable Object[]> rows = new ArrayList<>();
    private long bytes;
    private int written;

    /** {@code around} makes the statement from what follows the table's name. */
    public Inserts(Sql sql, Dialect dialect, String columns, UnaryOperator<String> around) {
        this.sql = sql;
        this.dialect = dialect;
        this.columns = List.of(columns.split(", "));
        this.around = around;
    }

    public void add(@Nullable Object... row) {
        long size = 0;
        for (Object value : row) {
            // A character takes up to three bytes.
            size += value instanceof byte[] blob
                    ? blob.length
                    : value instanceof String text ? 3L * text.length() : NUMBER_BYTES;
        }
        if (bytes + size > dialect.bytesPerStatement()) {
            flush();
        }
        rows.add(row);
        bytes += size;
    }

    /** Writes what is left, and returns how many rows all the statements have counted. */
    public int flush() {
        Batch.chunks(rows, dialect, chunk -> {
            List<@Nullable Object> values = new ArrayList<>();
            String source = dialect.source(new Batch(columns, chunk), values);
            written += sql.update(around.apply(source), values.toArray());
        });
        rows.clear();
        bytes = 0;
        return written;
    }
}
