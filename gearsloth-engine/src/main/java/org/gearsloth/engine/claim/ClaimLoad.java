package org.gearsloth.engine.claim;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.storage.TaskTable;

/** What the functions of one claim share: where its tasks can go, and what it has taken so far. */
final class ClaimLoad {
    final Demand demand;
    final String token;

    /** How long after a rate opens this claim may come without the function having been idle. */
    final long catchUpMillis;

    final List<Dispatch> dispatches = new ArrayList<>();

    /** The size of the tasks that it holds in memory. */
    long bytes;

    /** How many tasks it has sent for the last time, or could not read. */
    int disabled;

    /** Whether it has left due tasks behind because it was full. */
    boolean cutShort;

    ClaimLoad(Demand demand, String token, long catchUpMillis) {
        this.demand = demand;
        this.token = token;
        this.catchUpMillis = catchUpMillis;
    }

    /** The last task may be of any size. If it had to fit, a large one would wait for as long as small ones keep coming. */
    boolean hasRoom() {
        return bytes < TaskTable.BATCH_BYTES;
    }
}
