package org.gearsloth.daemon;

import java.util.ServiceLoader;
import java.util.concurrent.CompletionStage;

/**
 * Decides how a due task is carried out. It is found by {@link ServiceLoader} and picked with {@code --controllername}.
 * Gearsloth does the rest: it keeps the lease while the task waits for a worker, ignores second deliveries, ejects the
 * task or records its error, and hands it on at a restart.
 */
public interface Controller {
    /** {@return the name that {@code --controllername} takes} The Gearman function is this plus {@code Controller}. */
    String name();

    /**
     * Starts on a task. Neither this method nor what it chains to a future may block.
     *
     * @param delivery the task, and the means to call its worker
     * @return completes normally to eject the task, or exceptionally to record the error and leave it to the runner
     */
    CompletionStage<?> control(Delivery delivery);
}
