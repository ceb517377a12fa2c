package org.gearsloth.engine.jobs;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.task.internal.input.BadInputException;

/** The worker's side of a process's connections, through which its roles get jobs from every job server. */
public interface JobIntake {
    /**
     * What one function may hold at a time.
     *
     * @param jobBytes a larger job is refused
     * @param heldBytes no further job is read while the open ones have this much
     */
    record Limits(int jobs, long jobBytes, long heldBytes) {}

    /** The handler must not block. It refuses a job by throwing a {@link BadInputException}. */
    void serve(String function, Limits limits, Consumer<Assignment> handler);

    /** Takes no more jobs. The job servers list the function until the future completes, with its last open job. */
    CompletableFuture<?> stopServing(String function);
}
