package org.gearsloth.ejector.internal;

import java.util.List;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.lifecycle.Wakeup;
import org.gearsloth.engine.runtime.Batcher;

/**
 * Decides when the ejector lets reports gather. Fewer commits leave more of the database to the injector and the runner,
 * but free a limit's places that much later.
 */
final class Pace {
    /** While somebody may be waiting for the reports' effect. */
    static final long SHORT_NANOS = 8_000_000;

    static final long LONG_NANOS = 20_000_000;

    private static final int MANY_REPORTS = 12;
    private static final long HURRY_MILLIS = 1000;

    private final Ticker ticker;
    private volatile long hurryUntil = Long.MIN_VALUE;

    Pace(Ticker ticker) {
        this.ticker = ticker;
    }

    /** Hears of this process's commits. One that wakes a function may have freed a place that a task waits for. */
    void heard(Wakeup wakeup) {
        if (!wakeup.functions().isEmpty()) {
            hurryUntil = ticker.millis() + HURRY_MILLIS;
        }
    }

    /** The time from the start of a batch's commit to that of the next, or 0 for no rest. */
    long periodNanos(List<Request> batch) {
        if (Batcher.isFull(
                batch.size(), batch.stream().mapToLong(Request::weight).sum())) {
            return 0;
        }
        if (batch.stream().anyMatch(Request::mayBeAwaited) || ticker.millis() < hurryUntil) {
            int reports =
                    batch.stream().mapToInt(request -> request.reports().size()).sum();
            return reports >= MANY_REPORTS ? SHORT_NANOS : 0;
        }
        return LONG_NANOS;
    }
}
