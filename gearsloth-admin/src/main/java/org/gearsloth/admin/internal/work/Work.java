package org.gearsloth.admin.internal.work;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.gearsloth.gearman.WorkerJob;

/** What is done for each job. Its text names it in the log, and holds no secret. */
public interface Work {
    /** How a run ended. */
    sealed interface Outcome {}

    /** The run's output is the job's result. */
    record Succeeded() implements Outcome {}

    record Failed(String cause) implements Outcome {}

    record Snoozed(Duration delay) implements Outcome {}

    record GaveUp(String cause) implements Outcome {}

    /** The work on one job, once it has begun. */
    interface Attempt {
        /** Waits a moment for the end. Empty means that the work goes on. */
        Optional<Outcome> poll() throws IOException, InterruptedException;

        /** Ends the work early, and returns when it has stopped. It gives any last words, to add to an error. */
        String abort() throws InterruptedException;
    }

    Attempt begin(WorkerJob job, Output output) throws IOException;
}
