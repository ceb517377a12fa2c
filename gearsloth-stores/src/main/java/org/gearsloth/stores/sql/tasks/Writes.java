package org.gearsloth.stores.sql.tasks;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Row;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** Writes batches of rows, in as few statements as the dialect likes. */
final class Writes {
    /** What a row's columns may add to its texts, in a statement. */
    private static final int ROW_BYTES = 600;

    private final Sql sql;
    private final Dialect dialect;

    Writes(Sql sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
    }

    void insert(List<Entry> entries) {
        for (int from = 0, to; from < entries.size(); from = to) {
            to = endOfStatement(entries, from, true);
            Batch batch = batch(Layout.ALL, entries.subList(from, to));
            int size = entries.get(from).row().size();
            if (size > dialect.bytesPerStatement()) {
                dialect.insertLarge(sql, batch, size);
            } else {
                dialect.insert(sql, batch);
            }
        }
    }

    /** Without {@code marks}, it writes only the rows' progress. */
    void update(List<Entry> entries, boolean marks) {
        for (int from = 0, to; from < entries.size(); from = to) {
            to = endOfStatement(entries, from, false);
            dialect.update(sql, batch(marks ? Layout.CHANGING : Layout.PROGRESS, entries.subList(from, to)));
        }
    }

    void delete(List<String> ids) {
        Batch.chunks(ids, dialect, chunk -> deleting(chunk).update(sql));
    }

    private Clause deleting(List<String> ids) {
        return Clause.among(dialect.deleteById(dialect.tasks()) + " WHERE id", ids, dialect);
    }

    private static Batch batch(List<String> columns, List<Entry> entries) {
        List<@Nullable Object[]> rows = new ArrayList<>(entries.size());
        entries.forEach(entry -> rows.add(Layout.values(entry)));
        return new Batch(columns, rows);
    }

    private int endOfStatement(List<Entry> entries, int from, boolean withTasks) {
        int to = from;
        long bytes = 0;
        int end = from + dialect.rowsOf(entries.size() - from);
        while (to < end) {
            Entry entry = entries.get(to);
            Row row = entry.row();
            // The function's name may be in the lane as well, and a character takes up to three bytes.
            int chars = 2 * row.function().length()
                    + length(row.key())
                    + length(row.progress().lastError())
                    + length(entry.marks().group())
                    + length(entry.marks().notes());
            bytes += (withTasks ? row.size() : 0) + ROW_BYTES + 3L * chars;
            if (to > from && bytes > dialect.bytesPerStatement()) {
                break;
            }
            to++;
        }
        return from + dialect.rowsOf(to - from);
    }

    private static int length(@Nullable String text) {
        return text == null ? 0 : text.length();
    }
}
