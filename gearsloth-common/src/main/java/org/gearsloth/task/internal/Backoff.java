package org.gearsloth.task.internal;

import java.util.Set;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** How the time between deliveries grows. */
public record Backoff(double factor, long maxMillis) {
    private static final Set<String> NAMES = Set.of("factor", "max");
    private static final double JITTER = 0.1;

    /** Reads the member {@code backoff}; null if there is none. */
    public static @Nullable Backoff of(Fields options) {
        Fields backoff = options.options("backoff", NAMES);
        if (backoff == null) {
            return null;
        }
        double factor = backoff.number("factor", 2);
        if (factor < 1 || Double.isInfinite(factor)) {
            throw backoff.invalid("factor", "must be a finite number, at least 1");
        }
        long max = backoff.positiveMillis("max");
        return new Backoff(factor, max == 0 ? Dates.MAX_MILLIS : max);
    }

    /** Grows a starting length. Neither the maximum nor the jitter, from 0 up to 1, makes it shorter than it started. */
    public long stretch(long millis, int earlierDeliveries, double jitter) {
        double most = Math.min(millis * Math.pow(factor, earlierDeliveries), (double) maxMillis);
        // Downward, so that tasks which have all reached the maximum still spread out.
        double jittered = most * (1 - jitter * JITTER);
        return Math.max(millis, (long) Math.ceil(jittered));
    }
}
