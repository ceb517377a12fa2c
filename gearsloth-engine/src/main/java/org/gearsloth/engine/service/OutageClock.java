package org.gearsloth.engine.service;

import org.gearsloth.engine.runtime.Countdown;
import org.jspecify.annotations.Nullable;

/**
 * Times one thread's tries at a database that is failing. A try can hang for seconds, so a request that is to be
 * refused on time has to be refused before a try that would outlast its patience.
 */
final class OutageClock {
    /** This is less than any request's patience, so that a new request is always tried. */
    private static final long LONGEST_TRY_NANOS = 8_900_000_000L;

    private @Nullable String cause;
    private long longestTryNanos;

    /** Notes a try, with the cause of its failure if it failed. */
    void tried(long nanos, @Nullable String failure) {
        longestTryNanos = cause == null ? nanos : Math.max(longestTryNanos, nanos);
        cause = failure;
    }

    /** Why the last try failed, if it did. */
    @Nullable
    String cause() {
        return cause;
    }

    boolean hasTimeForTry(Countdown patience) {
        return patience.nanosLeft() > Math.min(longestTryNanos, LONGEST_TRY_NANOS);
    }
}
