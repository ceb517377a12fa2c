package org.gearsloth.stores.sql.tasks;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gearsloth.store.Entry;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.Layout.Stored;

/**
 * A small table that points to the rows that expire and to those that recur, in place of two indexes over all tasks.
 *
 * <p>A transaction reads a row before it changes it, so it knows which pointers to change, and other rows cost no
 * statement. A row's pointers are changed only under the row's lock, or once the row is gone. A row that is deleted unread
 * leaves them behind, and their readers pass over them.
 */
final class Lookup {
    static final int EXPIRY = 0;
    static final int SERIES = 1;

    /** A row of the table. A series has the time 0. */
    record Pointer(int kind, long at, String id) {
        static Pointer read(ResultSet row) throws SQLException {
            return new Pointer(row.getInt(1), row.getLong(2), Sql.text(row, 3));
        }
    }

    private final Sql sql;
    private final Dialect dialect;
    private final Map<String, List<Pointer>> known = new HashMap<>();

    Lookup(Sql sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
    }

    void note(Stored row) {
        replace(row.entry().id(), row.expires(), row.entry().marks().series());
    }

    void written(List<Entry> entries) {
        List<Pointer> removed = new ArrayList<>();
        List<Pointer> added = new ArrayList<>();
        for (Entry entry : entries) {
            List<Pointer> before =
                    replace(entry.id(), Layout.expires(entry), entry.marks().series());
            if (!before.isEmpty() || !known.isEmpty()) {
                List<Pointer> after = known.getOrDefault(entry.id(), List.of());
                before.stream().filter(pointer -> !after.contains(pointer)).forEach(removed::add);
                after.stream().filter(pointer -> !before.contains(pointer)).forEach(added::add);
            }
        }
        remove(removed);
        Batch.chunks(
                added,
                dialect,
                chunk -> sql.update(
                        dialect.insertIfAbsent(
                                dialect.lookup() + " (kind, at, id) VALUES " + Batch.repeat("(?,?,?)", chunk.size())),
                        values(chunk)));
    }

    void deleted(List<String> ids) {
        if (!known.isEmpty()) {
            remove(ids.stream().flatMap(id -> replace(id, 0, false).stream()).toList());
        }
    }

    void remove(List<Pointer> pointers) {
        Batch.chunks(
                pointers,
                dialect,
                chunk -> sql.update(dialect.deleteById(dialect.lookup()) + where(chunk), values(chunk)));
    }

    /** Removes those of some pointers whose rows are gone, unless another transaction is doing so. */
    void removeDangling(List<Pointer> pointers) {
        List<Pointer> dangling = new ArrayList<>();
        String select = "SELECT kind, at, id FROM " + dialect.byId(dialect.lookup());
        Batch.chunks(pointers, dialect, chunk -> {
            List<String> kept = Clause.among(
                            "SELECT id FROM " + dialect.tasksById() + " WHERE id",
                            chunk.stream().map(Pointer::id).toList(),
                            dialect)
                    .query(sql, row -> Sql.text(row, 1));
            List<Pointer> gone = chunk.stream()
                    .filter(pointer -> !kept.contains(pointer.id()))
                    .toList();
            if (!gone.isEmpty()) {
                dangling.addAll(sql.query(select + where(gone) + dialect.skipLocked(), Pointer::read, values(gone)));
            }
        });
        remove(dangling);
    }

    /** The pointers of the same kind that follow one, up to a time. */
    List<Pointer> after(Pointer last, long until, int limit) {
        String start = "SELECT kind, at, id FROM " + dialect.byId(dialect.lookup()) + " WHERE kind = ? AND ";
        String end = " ORDER BY at, id LIMIT ?";
        List<Pointer> page = new ArrayList<>();
        if (last.at() != Long.MIN_VALUE) {
            page.addAll(sql.query(
                    start + "at = ? AND id > ?" + end, Pointer::read, last.kind(), last.at(), last.id(), limit));
        }
        if (page.size() < limit && last.at() < until) {
            page.addAll(sql.query(
                    start + "at > ? AND at <= ?" + end,
                    Pointer::read,
                    last.kind(),
                    last.at(),
                    until,
                    limit - page.size()));
        }
        return page;
    }

    /** What comes before all pointers of a kind. */
    static Pointer start(int kind) {
        return new Pointer(kind, Long.MIN_VALUE, "");
    }

    /** Returns the pointers that the row had. */
    private List<Pointer> replace(String id, long expires, boolean series) {
        List<Pointer> before = null;
        if (expires != 0 || series) {
            List<Pointer> pointers = new ArrayList<>();
            if (expires != 0) {
                pointers.add(new Pointer(EXPIRY, expires, id));
            }
            if (series) {
                pointers.add(new Pointer(SERIES, 0, id));
            }
            before = known.put(id, pointers);
        } else if (!known.isEmpty()) {
            before = known.remove(id);
        }
        return before == null ? List.of() : before;
    }

    private static String where(List<Pointer> pointers) {
        String one = "kind = ? AND at = ? AND id = ?";
        return " WHERE " + (one + " OR ").repeat(pointers.size() - 1) + one;
    }

    private static Object[] values(List<Pointer> pointers) {
        return pointers.stream()
                .flatMap(pointer -> Stream.of(pointer.kind(), pointer.at(), pointer.id()))
                .toArray();
    }
}
