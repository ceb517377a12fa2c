package org.gearsloth.engine.delivery;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.jobs.Server;

/** A runner's way to a built-in controller. {@link Transport} chooses between a job server and a call in the process. */
public interface DeliveryRoute {
    /** What became of a delivery, as far as a runner's limits care. The outcome itself goes to an ejector. */
    enum Ending {
        /** A worker had the task. */
        WORKED,
        UNSTARTED,
        /** A job server or the controller had no room for it, so its function should rest for a moment. */
        REFUSED
    }

    /** Hears of one delivery, on any thread. It must not block. */
    interface Listener {
        /** The controller has given a sign of life, and says whether a worker has started. */
        void heard(boolean started);

        void ended(Ending ending);
    }

    /** The runner's end of a delivery. */
    interface Handle {
        /** Completes once a job server or the controller has the delivery. */
        CompletableFuture<?> accepted();

        /** Takes the delivery back if no controller has it, and tells whether that worked. */
        CompletableFuture<Boolean> withdraw();

        /** Ends the wait for a delivery that a controller has taken and may never end. */
        void forgetIfTaken();
    }

    /** {@code server} is the job server on which audits are to find the delivery. */
    Handle send(Dispatch dispatch, Server server, Listener listener);
}
