package org.gearsloth.engine.service;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.internal.InboxIds;

/** Waits until the rows that are in an inbox now have become tasks, so that a request by key finds them. */
public final class InboxCatchUp {
    /** What a request is told when its time was up. */
    public static final String UNFINISHED =
            "The inbox still has rows that were committed before this request, and one of them may have its key";

    private static final long PAUSE_NANOS = 5_000_000;

    /** A store that does not number its rows may never be seen empty while new ones keep coming. */
    private static final Duration LONGEST_CHASE = Duration.ofSeconds(1);

    private InboxCatchUp() {}

    /**
     * Takes rows, and waits for those that other injectors are taking, without asking for their locks. With an empty
     * inbox, that is one read.
     *
     * @param take turns a batch of rows into tasks, and returns how many
     * @return false if rows were left when the time was up
     * @throws StoreException if the database fails
     */
    public static boolean await(StoreLedger store, IntSupplier take, Countdown time) {
        Optional<InboxIds.Range> start = store.read(InboxIds::of);
        Countdown chase = Countdown.of(LONGEST_CHASE);
        Optional<InboxIds.Range> left = start;
        while (left.isPresent() && left.get().first() <= start.orElseThrow().last()) {
            if (time.isOver()) {
                return false;
            }
            int taken = take.getAsInt();
            if (taken == 0) {
                LockSupport.parkNanos(PAUSE_NANOS);
            } else if (left.get().equals(InboxIds.UNNUMBERED) && chase.isOver() && taken < TaskTable.BATCH_ROWS) {
                break;
            }
            left = store.read(InboxIds::of);
        }
        return true;
    }
}
