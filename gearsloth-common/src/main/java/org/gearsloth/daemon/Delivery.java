package org.gearsloth.daemon;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Payload;
import org.gearsloth.task.Task;

/** A due task in a controller's hands. Gearsloth implements this interface, and may add to it. */
public interface Delivery {
    /** {@return the task, with {@code id}, {@code at} and the other fields that the runner sets} */
    Task task();

    /**
     * Calls the task's function with its payload, and waits for a worker for as long as it takes. One call may be under
     * way at a time. If Gearsloth takes the task back, to deliver it anew, the future is cancelled; that is no failure of the
     * worker, so pass it on.
     *
     * @return the worker's result, or a {@link GearmanException.Failed} or {@link GearmanException.Raised}
     */
    CompletableFuture<Payload> call();

    /**
     * Submits any other job, such as a notification, to a server that has workers for it.
     *
     * @param function the function to call
     * @param payload its argument
     * @return the worker's result, or a {@link GearmanException}
     */
    CompletableFuture<Payload> call(String function, byte[] payload);
}
