package org.gearsloth.engine.runtime;

import java.util.List;
import java.util.stream.Collectors;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.task.internal.TaskIds;

/**
 * Shows a daemon's {@link Stalls} to {@code gearsloth check}, which runs in another process. While a loop is stalled,
 * the daemon serves a Gearman function of its own that answers with the causes. That works when the database does not.
 */
public final class StallNotice {
    /** The start of each such function's name. */
    public static final String PREFIX = "gearsloth3:stalled:";

    private static final long REVIEW_MILLIS = 1000;

    private final Stalls stalls;
    private final GearmanWorker worker;
    private final String function = PREFIX + TaskIds.nonce();
    private volatile String causes = "";

    StallNotice(Stalls stalls, GearmanWorker worker) {
        this.stalls = stalls;
        this.worker = worker;
    }

    /** Returns the milliseconds until the next step. */
    long step() {
        List<Stalls.Stall> current = stalls.review();
        boolean served = !causes.isEmpty();
        causes = current.stream().map(Object::toString).distinct().collect(Collectors.joining("; "));
        if (current.isEmpty() && served) {
            worker.unregister(function);
        } else if (!current.isEmpty() && !served) {
            worker.register(
                    function, FunctionOptions.defaults().maxPayloadBytes(1).inline(), job -> job.complete(causes));
        }
        return REVIEW_MILLIS;
    }
}
