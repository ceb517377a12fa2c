package org.gearsloth.engine.claim;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Queues;
import org.jspecify.annotations.Nullable;

/**
 * What one claim took, and what it left.
 *
 * @param nextDue the next time on the timeline that it knows of, or {@link Long#MAX_VALUE}
 * @param bursts the lanes that filled its batch of the timeline; a lane without a group stands for all groups
 * @param steadyBurst the lane with most of a full batch, if nothing but its workers' pace holds its tasks back
 * @param backlogs for each function that it looked at, what still waits
 * @param disabled how many tasks it sent for the last time, or could not read
 */
public record Claim(
        List<Dispatch> dispatches,
        long nextDue,
        Set<Lane> bursts,
        @Nullable Burst steadyBurst,
        Map<String, Backlog> backlogs,
        int disabled) {
    /**
     * A lane that has more on the timeline.
     *
     * @param due the due time that the claim has reached there
     * @param behindQueue whether older tasks wait in the lane's queue. Newer ones may have joined that directly.
     */
    public record Burst(Lane lane, long due, boolean behindQueue) {}

    /**
     * What a look past the bursts has shown.
     *
     * @param until the time up to which the timeline holds nothing but their tasks
     * @param bursts their lanes
     */
    public record Cleared(long until, Set<Lane> bursts) {
        public static final Cleared NOTHING = new Cleared(Long.MIN_VALUE, Set.of());
    }

    /**
     * What a runner asks of a claim.
     *
     * @param functions those whose queues may have something to send
     * @param from where to start on the timeline
     * @param passOver lanes to leave there
     * @param cleared what is known of the timeline beyond the rows that the claim takes
     * @param rows how many rows to take off the timeline at most
     */
    public record Request(Set<String> functions, long from, Set<Lane> passOver, Cleared cleared, int rows) {
        public static Request of(Set<String> functions) {
            return of(functions, Cleared.NOTHING, TaskTable.BATCH_ROWS);
        }

        public static Request of(Set<String> functions, Cleared cleared, int rows) {
            return new Request(functions, Long.MIN_VALUE, Set.of(), cleared, rows);
        }

        public static Request past(Set<Lane> bursts, long from) {
            return new Request(Set.of(), from, bursts, Cleared.NOTHING, TaskTable.BATCH_ROWS);
        }

        public Request notBefore(long floor) {
            return new Request(functions, Math.max(from, floor), passOver, cleared, rows);
        }
    }

    /**
     * What a claim left of one function's tasks.
     *
     * @param heads the fronts of a function's queues
     * @param advanced whether the claim took anything out of them
     * @param passed whether some of that needed no room at the controllers, so that more such tasks may follow
     * @param limited whether a limit allows no more
     * @param opensAt when the function's rate allows more, or 0
     * @param neededBytes the size of the next task if that was too large for the room at the controllers, or 0
     */
    public record Backlog(
            List<Queues.Head> heads,
            boolean advanced,
            boolean passed,
            boolean limited,
            long opensAt,
            int neededBytes) {}
}
