package org.gearsloth.engine.model;

import org.gearsloth.store.Ended;
import org.jspecify.annotations.Nullable;

/**
 * How a task ended, or failed for good.
 *
 * @param result the worker's, if it succeeded
 * @param runMillis how long its worker took, or -1
 * @param continuedAs the id of the task that goes on in its place
 */
public record TaskEnd(
        Ended.Outcome outcome,
        byte @Nullable [] result,
        long runMillis,
        @Nullable String continuedAs) {
    public static TaskEnd of(Ended.Outcome outcome) {
        return new TaskEnd(outcome, null, -1, null);
    }

    public static TaskEnd success(byte @Nullable [] result, long runMillis) {
        return new TaskEnd(Ended.Outcome.SUCCEEDED, result, runMillis, null);
    }

    /** Clients know this outcome as a cancel, and people are shown the task that took over. */
    public static TaskEnd continuedAs(String id) {
        return new TaskEnd(Ended.Outcome.CANCELLED, null, -1, id);
    }
}
