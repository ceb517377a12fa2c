package org.gearsloth.store;

import org.jspecify.annotations.Nullable;

/**
 * The part of a row that changes. Times are UTC epoch milliseconds.
 *
 * @param state where the task stands
 * @param parked whether it is set aside, out of other tasks' way, because its function is paused or backed up
 * @param due when it is next sent; after a delivery, this is the end of the lease
 * @param firstRun when it was first sent, or 0
 * @param deliveries how many times it has been sent
 * @param remaining how many more times it may be, or {@link #UNLIMITED}
 * @param lastError what last went wrong, in at most 4,096 bytes
 */
public record Progress(
        State state,
        boolean parked,
        long due,
        long firstRun,
        int deliveries,
        int remaining,
        @Nullable String lastError) {
    /** The value of {@code remaining} for a task with no limit. */
    public static final int UNLIMITED = -1;

    private static final int MAX_ERROR_CHARS = 1300;

    /**
     * Parks only a live task, and cuts a long error.
     *
     * @param state where the task stands
     * @param parked ignored unless the state is live
     * @param due when it is next sent
     * @param firstRun when it was first sent, or 0
     * @param deliveries how many times it has been sent
     * @param remaining how many more times it may be
     * @param lastError of any length
     */
    public Progress {
        parked &= state.isLive();
        if (lastError != null && lastError.length() > MAX_ERROR_CHARS) {
            lastError = lastError.substring(0, lastError.offsetByCodePoints(MAX_ERROR_CHARS, -3)) + "...";
        }
    }

    /**
     * {@return the progress of a task that has never been sent}
     *
     * @param due when to send it
     * @param maxDeliveries how many times at most, or 0 for no limit
     */
    public static Progress scheduled(long due, int maxDeliveries) {
        return new Progress(State.SCHEDULED, false, due, 0, 0, maxDeliveries > 0 ? maxDeliveries : UNLIMITED, null);
    }

    /**
     * {@return a copy in another state}
     *
     * @param value the state
     */
    public Progress withState(State value) {
        return new Progress(value, parked, due, firstRun, deliveries, remaining, lastError);
    }

    /**
     * {@return a copy that is set aside, or not}
     *
     * @param value whether it is
     */
    public Progress withParked(boolean value) {
        return new Progress(state, value, due, firstRun, deliveries, remaining, lastError);
    }

    /**
     * {@return a copy with another due time}
     *
     * @param value the time
     */
    public Progress withDue(long value) {
        return new Progress(state, parked, value, firstRun, deliveries, remaining, lastError);
    }

    /**
     * {@return a copy with another last error}
     *
     * @param value the error
     */
    public Progress withLastError(@Nullable String value) {
        return new Progress(state, parked, due, firstRun, deliveries, remaining, value);
    }
}
