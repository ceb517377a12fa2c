package org.gearsloth.engine.delivery;

import java.util.concurrent.CompletableFuture;

/** A controller's way to an ejector. {@link Transport} chooses between a job server and a call in the process. */
public interface ReportRoute {
    /** The answer comes once the reports are committed. Cancelling it lets the ejector forget them. */
    CompletableFuture<byte[]> send(ReportBatch batch);

    /** Whether each batch costs a job, so that a few large ones are better than many small ones. */
    default boolean costsJobs() {
        return false;
    }
}
