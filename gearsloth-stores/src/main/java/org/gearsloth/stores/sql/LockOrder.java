package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps transactions from deadlocking. A transaction <i>waits</i> for a lock only if that ranks after all that it holds,
 * and for locks of one rank in a single pass in the order of their names. So no two can wait for each other.
 *
 * <p>Any other lock is only <i>tried</i>. If someone has it, the transaction is rolled back and run again, and this time
 * begins by waiting, in order, for every lock that it had asked for. An instance serves all those runs.
 */
public final class LockOrder {
    private static final int MAX_RUNS = 50;

    /** The kinds of lock, in order. After them come the rows of the history's counts, which are written last. */
    public enum Rank {
        /** One lock for all changes to policies, and for {@code gearsloth apply}. */
        POLICIES,
        /** A task's row. */
        TASKS,
        /** A function's limits, rate and groups. */
        FUNCTIONS,
        /** One lock for adding and removing keys, since a unique index makes its writers wait in any order. */
        KEYS,
        /** One lock for changing and removing records. */
        HISTORY
    }

    /** Ends a run in which a lock that could only be tried was taken. */
    public static final class Taken extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Taken() {
            super(null, null, false, false);
        }
    }

    private final Map<Rank, List<Collection<String>>> asked = new EnumMap<>(Rank.class);
    private final Map<Rank, List<String>> first = new EnumMap<>(Rank.class);
    private @Nullable Rank reached;

    /** Runs a transaction until it has found no lock taken. */
    public static <T> T retrying(Function<LockOrder, T> transaction) {
        LockOrder order = new LockOrder();
        for (int runs = 1; ; runs++) {
            try {
                return transaction.apply(order);
            } catch (Taken e) {
                if (runs == MAX_RUNS) {
                    throw new StoreException(
                            StoreException.Kind.UNAVAILABLE, "Other transactions keep locking the same rows", e);
                }
            }
        }
    }

    /** Starts a run, and returns the locks to take before its work, in order. */
    public Map<Rank, List<String>> begin() {
        reached = null;
        return first;
    }

    /** Notes that the transaction asks for some locks, and returns whether it may wait for them. */
    public boolean mayWait(Rank rank, Collection<String> names) {
        asked.computeIfAbsent(rank, same -> new ArrayList<>()).add(names);
        boolean inOrder = reached == null || rank.compareTo(reached) > 0;
        holds(rank);
        return inOrder;
    }

    /** Notes that the transaction has locks of a rank, however it came by them. */
    public void holds(Rank rank) {
        reached = reached == null || rank.compareTo(reached) > 0 ? rank : reached;
    }

    /** Returns what to throw when a lock that was tried is taken. */
    public Taken taken() {
        asked.forEach((rank, names) -> first.put(
                rank,
                names.stream().flatMap(Collection::stream).distinct().sorted().toList()));
        return new Taken();
    }
}
