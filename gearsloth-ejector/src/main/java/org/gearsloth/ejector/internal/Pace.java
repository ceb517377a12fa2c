package org.gearsloth.ejector.internal;

import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.ledger.Wakeup;

/**
 * Decides when the ejector lets reports gather. Fewer commits leave more of the database to the injector and the runner,
 * but free a limit's places that much later.
 */
final class Pace {
    /** While somebody may be waiting for the reports' effect. */
    static final long SHORT_NANOS = 8_000_000;

    static final long LONG_NANOS = 20_000_000;

    /** About as many reports as one commit takes, so more are likely to be waiting. */
    static final int FULL_BATCH = 2 * StoreLedger.BATCH_ROWS;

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

    /**
     * The time from a commit's start to the next one's, or 0 for no rest. {@code awaited} says whether a sender may do
     * nothing until it has its answer.
     */
    long periodNanos(int reports, boolean awaited) {
        if (reports >= FULL_BATCH) {
            return 0;
        }
        if (awaited || ticker.millis() < hurryUntil) {
            return reports >= MANY_REPORTS ? SHORT_NANOS : 0;
        }
        return LONG_NANOS;
    }
}
