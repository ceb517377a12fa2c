package org.gearsloth.bench.trial;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A running system, with a client and a worker. The worker hands each payload to {@link Arrivals}. */
public interface Contender {
    /** The due time of a task that is to run at once. */
    long NOW = 0;

    /** Submits a task that is due at a time in epoch milliseconds. The future completes with the acknowledgement. */
    CompletableFuture<?> submit(String payload, long due);

    /** Returns when the system has deleted the tasks that have run, so that it cannot put that work off. */
    void settle();

    /** The shortest time for which the system can hold a task back. */
    default Duration shortestDelay() {
        return Duration.ZERO;
    }

    /** A system that takes many tasks in one request. */
    interface Bulk extends Contender {
        CompletableFuture<?> submitAll(List<String> payloads, long due);
    }

    /** A system that runs workflows. */
    interface FanOut extends Contender {
        /** Submits one workflow, whose last task runs when all the others have run side by side. */
        CompletableFuture<?> submitFanOut(List<String> payloads);
    }
}
