package org.gearsloth.ejector.internal;

import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.ledger.Wakeup;

/**
 * Decides when the ejector lets reports gather. Fewer commits leave more of the database to the injector and the runner,
 * but free a limit's places that much later.
 */
final class Pace {
    /** From one commit's start to the next. */
    static final long PERIOD_NANOS = 8_000_000;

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

    /** {@code awaited} says whether a sender may do nothing until it has its answer. */
    boolean restsAfter(int reports, boolean awaited) {
        return reports < StoreLedger.BATCH_ROWS
                && (reports >= MANY_REPORTS || (!awaited && ticker.millis() >= hurryUntil));
    }
}
