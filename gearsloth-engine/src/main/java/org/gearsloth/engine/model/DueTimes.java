package org.gearsloth.engine.model;

import org.gearsloth.task.internal.time.Dates;

/**
 * When a task first fell due, which its retries do not change.
 *
 * @param firstDue the time that was asked for, which workers are told. For a series it is the first of its times.
 * @param fellDue the same, but no earlier than the task was submitted. Queues and expiry go by it.
 * @param order its place in an ordered group, which a retry by hand keeps
 */
public record DueTimes(long firstDue, long fellDue, long order) {
    /** Adds a length to a time, but stops at the last time that can be printed. */
    public static long later(long time, long millis) {
        return Math.min(time + millis, Dates.MAX_MILLIS);
    }
}
