package org.gearsloth.runner.internal;

import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Lane;
import org.jspecify.annotations.Nullable;

/**
 * Takes a burst off the timeline only as fast as its workers can start it. A task that is taken earlier has to wait in
 * its function's queue, which costs a second read and a second write.
 *
 * <p>While a burst is on the timeline, other tasks are found only by the {@link BurstSkipper}, and so a little late. A
 * burst whose workers stall or fall far behind is therefore moved to its queue at full speed.
 */
final class BurstPacer {
    private static final long LONGEST_STALL_MILLIS = 200;
    private static final long MOST_OVERDUE_MILLIS = 2000;

    private final Demand demand;

    /** The burst, for as long as it is paced. */
    private volatile @Nullable Lane lane;

    private boolean behindQueue;
    private long sentAt;

    BurstPacer(Demand demand) {
        this.demand = demand;
    }

    /** How many rows of the timeline the next claim should take. With 0, it should wait for room. */
    int rows(long now) {
        Lane paced = lane;
        if (paced == null || now - sentAt > LONGEST_STALL_MILLIS) {
            return TaskTable.BATCH_ROWS;
        }
        int room = demand.room(paced.function(), paced.priority(), Integer.MAX_VALUE)
                .tasks();
        // The tasks in the queue are older, so they take the room. One row tells the claim how far they may go.
        return Math.max(0, Math.min(room, behindQueue ? 1 : TaskTable.BATCH_ROWS));
    }

    /** Whether a function's tasks wait for room, on the timeline. */
    boolean isPaced(String function) {
        Lane paced = lane;
        return paced != null && paced.function().equals(function);
    }

    /** Takes note of a claim from the start of the timeline. */
    void saw(Claim claim, long now, long horizon) {
        Claim.Burst burst = claim.steadyBurst();
        if (burst == null || horizon - burst.due() > MOST_OVERDUE_MILLIS) {
            lane = null;
            return;
        }
        String function = burst.lane().function();
        if (claim.dispatches().stream().anyMatch(sent -> sent.function().equals(function))) {
            lane = burst.lane();
            sentAt = now;
        } else if (!burst.lane().equals(lane)) {
            lane = null;
        }
        behindQueue = burst.behindQueue();
    }
}
