package org.gearsloth.stores.sql.tasks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.store.Entry;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.LockOrder;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.Layout.Stored;
import org.jspecify.annotations.Nullable;

/** Reads and locks whole rows. */
final class Rows {
    /** So many of the first rows of a stretch of the index. */
    record Wanted(Clause conditionAndOrder, int limit) {
        /** The order must not name the lane, or MariaDB may sort all of it. */
        static Wanted of(String lane, Clause more, int limit) {
            return new Wanted(Clause.of("lane = ?", lane).then(more).then(" ORDER BY due, id"), limit);
        }

        static Wanted of(Lanes.Span span, Clause more, int limit) {
            return new Wanted(
                    Clause.of("lane >= ? AND lane < ?", span.from(), span.to())
                            .then(more)
                            .then(" ORDER BY lane, due, id"),
                    limit);
        }
    }

    private record Candidate(int wanted, String lane, long due, String id) {
        static final Comparator<Candidate> ORDER = Comparator.comparingInt(Candidate::wanted)
                .thenComparing(Candidate::lane)
                .thenComparingLong(Candidate::due)
                .thenComparing(Candidate::id);
    }

    private final Sql sql;
    private final Dialect dialect;
    private final Lookup lookup;
    private final @Nullable LockOrder order;
    private final Set<String> keyed = new HashSet<>();

    /** Without an {@code order}, finding a row does not lock it. */
    Rows(Sql sql, Dialect dialect, Lookup lookup, @Nullable LockOrder order) {
        this.sql = sql;
        this.dialect = dialect;
        this.lookup = lookup;
        this.order = order;
    }

    List<Entry> find(List<String> ids) {
        if (order == null || ids.isEmpty()) {
            return entries(byIds(ids, ""));
        }
        boolean waits = order.mayWait(LockOrder.Rank.TASKS, ids);
        List<Entry> found = entries(
                waits
                        ? byIds(ids.stream().sorted().toList(), " ORDER BY id" + dialect.forUpdate())
                        : byIds(ids, dialect.skipLocked()));
        sql.guard(
                new Sql.GuardTable(dialect.tasks(), "id", "first_run"),
                found.stream().map(Entry::id).toList());
        if (found.size() == ids.size() || (waits && !dialect.missesReplacedRows())) {
            return found;
        }
        Set<String> missing = new HashSet<>(ids);
        found.forEach(entry -> missing.remove(entry.id()));
        List<String> present = existing(List.copyOf(missing), "");
        if (!waits && !present.isEmpty()) {
            throw order.taken();
        }
        return Stream.concat(found.stream(), find(present).stream()).toList();
    }

    /** Returns those of some ids that have a row. */
    List<String> existing(List<String> ids, String ending) {
        List<String> found = new ArrayList<>();
        String start = "SELECT id FROM " + dialect.tasksById() + " WHERE id";
        Batch.chunks(
                ids,
                dialect,
                chunk -> found.addAll(
                        Clause.among(start, chunk, dialect).then(ending).query(sql, row -> Sql.text(row, 1))));
        return found;
    }

    /** Whether any of these rows had a key when this transaction read it. */
    boolean hadKey(List<String> ids) {
        return !keyed.isEmpty() && ids.stream().anyMatch(keyed::contains);
    }

    List<Entry> findByKeys(List<String> keys) {
        while (true) {
            List<Entry> seen = entries(select(dialect.tasks(), "task_key", keys, ""));
            if (order == null) {
                return seen;
            }
            // A task's row is always locked by its id, which is what the order of locks goes by.
            List<Entry> locked = find(seen.stream().map(Entry::id).toList()).stream()
                    .filter(entry -> entry.row().key() != null)
                    .toList();
            // Otherwise a key has changed hands meanwhile.
            if (locked.size() == seen.size()) {
                return locked;
            }
        }
    }

    List<Stored> byIds(List<String> ids, String ending) {
        return select(dialect.tasksById(), "id", ids, ending);
    }

    /** They come without their tasks, and are not locked. */
    List<Entry> peek(Wanted wanted) {
        return read(Layout.SELECT_WITHOUT_TASK, wanted, "");
    }

    /** Locks in one statement. MySQL then also locks whatever it reads past, and the row after the last. */
    List<Entry> lockAsRead(Wanted wanted) {
        return held(read(Layout.SELECT, wanted, dialect.skipLocked()));
    }

    /** Picks rows first and then locks them by id, so that no other row is locked. */
    List<Entry> lock(List<Wanted> wanted) {
        if (dialect.skipLocked().isEmpty()) {
            return wanted.stream().flatMap(each -> lockAsRead(each).stream()).toList();
        }
        Map<Candidate, Entry> locked = new HashMap<>();
        Set<String> tried = new HashSet<>();
        int[] got = new int[wanted.size()];
        int[] missed = new int[wanted.size()];
        List<Integer> open = IntStream.range(0, wanted.size()).boxed().toList();
        while (!open.isEmpty()) {
            List<Candidate> candidates = new ArrayList<>();
            int[] asked = got.clone();
            for (Candidate candidate : candidates(wanted, open, missed)) {
                int number = candidate.wanted();
                if (asked[number] < wanted.get(number).limit() && tried.add(candidate.id())) {
                    asked[number]++;
                    candidates.add(candidate);
                }
            }
            Map<String, Stored> rows = new HashMap<>();
            lockFree(candidates.stream().map(Candidate::id).toList())
                    .forEach(row -> rows.put(row.entry().id(), row));
            Set<Integer> unfilled = new HashSet<>();
            for (Candidate candidate : candidates) {
                Stored row = rows.get(candidate.id());
                if (row != null
                        && row.lane().equals(candidate.lane())
                        && row.entry().row().progress().due() == candidate.due()) {
                    got[candidate.wanted()]++;
                    locked.put(candidate, row.entry());
                } else {
                    missed[candidate.wanted()]++;
                    unfilled.add(candidate.wanted());
                }
            }
            open = List.copyOf(unfilled);
        }
        return locked.entrySet().stream()
                .sorted(Map.Entry.comparingByKey(Candidate.ORDER))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Locks those of some rows that nobody else has locked. */
    List<Stored> lockFree(List<String> ids) {
        return held(byIds(ids, dialect.skipLocked()));
    }

    private <T> List<T> held(List<T> locked) {
        if (order != null && !locked.isEmpty()) {
            order.holds(LockOrder.Rank.TASKS);
        }
        return locked;
    }

    static List<Entry> entries(List<Stored> rows) {
        return rows.stream().map(Stored::entry).toList();
    }

    private List<Entry> read(String select, Wanted wanted, String ending) {
        return entries(noted(Clause.of(select + dialect.tasksByDue() + " WHERE ")
                .then(wanted.conditionAndOrder())
                .then(" LIMIT ?" + ending, wanted.limit())
                .query(sql, Layout::read)));
    }

    /** Reads further by as many rows as others had locked. */
    private List<Candidate> candidates(List<Wanted> wanted, List<Integer> open, int[] missed) {
        String start = "SELECT ?, lane, due, id FROM " + dialect.tasksByDue() + " WHERE ";
        List<Clause> queries = open.stream()
                .map(number -> Clause.of(start, number)
                        .then(wanted.get(number).conditionAndOrder())
                        .then(" LIMIT ?", (long) wanted.get(number).limit() + missed[number]))
                .toList();
        List<Candidate> candidates = Clause.queryAll(
                sql,
                dialect,
                queries,
                row -> new Candidate(row.getInt(1), Sql.text(row, 2), row.getLong(3), Sql.text(row, 4)));
        candidates.sort(Candidate.ORDER);
        return candidates;
    }

    private List<Stored> select(String table, String column, List<String> values, String ending) {
        List<Stored> rows = new ArrayList<>();
        String start = Layout.SELECT + table + " WHERE " + column;
        Batch.chunks(
                values,
                dialect,
                chunk -> rows.addAll(
                        Clause.among(start, chunk, dialect).then(ending).query(sql, Layout::read)));
        return noted(rows);
    }

    private List<Stored> noted(List<Stored> rows) {
        for (Stored row : rows) {
            lookup.note(row);
            if (order != null && row.entry().row().key() != null) {
                keyed.add(row.entry().id());
            }
        }
        return rows;
    }
}
