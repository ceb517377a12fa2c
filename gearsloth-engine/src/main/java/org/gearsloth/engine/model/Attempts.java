package org.gearsloth.engine.model;

import org.gearsloth.store.Progress;
import org.jspecify.annotations.Nullable;

/**
 * The deliveries that a task has had. A series counts its occurrences here.
 *
 * @param remaining how many more the task's own count allows, or {@link #UNLIMITED}
 * @param firstRun when it was first sent, or 0
 * @param errorsJson its last errors, which are parsed only when they are needed
 */
public record Attempts(
        int deliveries,
        int remaining,
        long firstRun,
        Last last,
        @Nullable String lastError,
        String errorsJson) {
    public static final int UNLIMITED = Progress.UNLIMITED;

    /** What became of the latest delivery that is over. */
    public enum Last {
        /** There was none, or it does not count. */
        NONE,
        FAILED,
        /** Nothing was heard of it, so a job of it may still be somewhere. */
        LOST
    }

    /** {@code maxDeliveries} is 0 for no limit. */
    public static Attempts none(int maxDeliveries) {
        return new Attempts(0, maxDeliveries > 0 ? maxDeliveries : UNLIMITED, 0, Last.NONE, null, "");
    }

    public boolean wasSent() {
        return firstRun != 0;
    }

    public Attempts plusDelivery(long now) {
        int left = remaining == UNLIMITED ? UNLIMITED : Math.max(0, remaining - 1);
        return new Attempts(deliveries + 1, left, wasSent() ? firstRun : now, last, lastError, errorsJson);
    }

    /** A workflow starts with no delivery. */
    public Attempts startedAt(long now) {
        return new Attempts(deliveries, remaining, now, last, lastError, errorsJson);
    }

    /** Takes back the latest delivery, which does not count. */
    public Attempts minusDelivery() {
        return new Attempts(
                deliveries - 1,
                remaining == UNLIMITED ? UNLIMITED : remaining + 1,
                firstRun,
                last,
                lastError,
                errorsJson);
    }

    /** Starts the count afresh, and keeps the errors. */
    public Attempts restarted(int maxDeliveries) {
        return new Attempts(0, none(maxDeliveries).remaining, 0, Last.NONE, lastError, errorsJson);
    }

    public Attempts withDeliveries(int count) {
        return new Attempts(count, remaining, firstRun, last, lastError, errorsJson);
    }

    public Attempts withLast(Last value) {
        return new Attempts(deliveries, remaining, firstRun, value, lastError, errorsJson);
    }

    /** Changes the error that is shown, and leaves the list as it is. */
    public Attempts withLastError(@Nullable String error) {
        return new Attempts(deliveries, remaining, firstRun, last, error, errorsJson);
    }

    public Attempts withError(String error, long now) {
        Failure failure = Failure.of(now, error);
        return new Attempts(deliveries, remaining, firstRun, last, failure.error(), failure.appendTo(errorsJson));
    }
}
