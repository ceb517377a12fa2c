package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.gearsloth.stores.sql.LockOrder.Rank;
import org.jspecify.annotations.Nullable;

/** Takes one transaction's locks on functions and on the rows of the table of locks, as its {@link LockOrder} allows. */
public final class Locks {
    private final Sql sql;
    private final Dialect dialect;
    private final @Nullable LockOrder order;
    private final Set<Rank> held = EnumSet.noneOf(Rank.class);

    /** A function's row. It has no policy if that was cleared, or if only a group of the function is paused. */
    public record LockedFunction(String name, long pace, boolean hasPolicy) {}

    /** Without an {@code order} nothing is locked. */
    public Locks(Sql sql, Dialect dialect, @Nullable LockOrder order) {
        this.sql = sql;
        this.dialect = dialect;
        this.order = order;
    }

    public void lockPolicies() {
        lock(Rank.POLICIES);
    }

    public void lockKeys() {
        lock(Rank.KEYS);
    }

    public void lockHistory() {
        lock(Rank.HISTORY);
    }

    /** Locks those of some functions that have a row. */
    public List<LockedFunction> lockFunctions(Collection<String> names) {
        List<String> sorted = names.stream().sorted().toList();
        if (order == null || sorted.isEmpty()) {
            return functions(sorted, "");
        }
        boolean waits = order.mayWait(Rank.FUNCTIONS, sorted);
        List<LockedFunction> locked = functions(sorted, waits ? dialect.forUpdate() : dialect.skipLocked());
        if (!waits && locked.size() < sorted.size() && functions(sorted, "").size() > locked.size()) {
            throw order.taken();
        }
        sql.guard(
                new Sql.GuardTable(dialect.extras().name("policies"), "func", "pace"),
                locked.stream().map(LockedFunction::name).toList());
        return locked;
    }

    /** Takes locks that an earlier run of the transaction asked for. */
    public void lockFirst(Rank rank, List<String> names) {
        if (rank == Rank.FUNCTIONS) {
            lockFunctions(names);
        } else {
            lock(rank);
        }
    }

    private void lock(Rank rank) {
        if (order == null || !held.add(rank)) {
            return;
        }
        String name = rank.name().toLowerCase(Locale.ROOT);
        boolean waits = order.mayWait(rank, List.of(name));
        if (!exists(name, waits ? dialect.forUpdate() : dialect.skipLocked()) && !waits && exists(name, "")) {
            throw order.taken();
        }
        // The lock on keys only prevents deadlocks. It is the unique index that decides who gets a key.
        if (rank != Rank.KEYS) {
            sql.guard(new Sql.GuardTable(dialect.extras().name("locks"), "name", "version"), List.of(name));
        }
    }

    private boolean exists(String name, String ending) {
        return !sql.query(
                        "SELECT 1 FROM " + dialect.byId(dialect.extras().name("locks")) + " WHERE name = ?" + ending,
                        row -> true,
                        name)
                .isEmpty();
    }

    private List<LockedFunction> functions(List<String> sorted, String ending) {
        List<LockedFunction> rows = new ArrayList<>();
        String start = "SELECT func, pace, LENGTH(policy) FROM "
                + dialect.byId(dialect.extras().name("policies")) + " WHERE func";
        Batch.chunks(
                sorted,
                dialect,
                chunk -> rows.addAll(Clause.among(start, chunk, dialect)
                        .then(" ORDER BY func" + ending)
                        .query(sql, row -> new LockedFunction(Sql.text(row, 1), row.getLong(2), row.getInt(3) > 0))));
        return rows;
    }
}
