package org.gearsloth.engine.controller;

import java.util.function.LongSupplier;
import org.gearsloth.engine.jobs.Ticker;

/**
 * How long a delivery has gone without a sign of life. It stands still while a job waits for its first worker, and
 * starts afresh whenever the worker sends anything.
 */
final class Timeout {
    private final Ticker ticker;
    private final LongSupplier heardAt;
    private boolean counting = true;
    private long since;
    private long startedAt;

    /** {@code heardAt} gives the time of the current worker's last packet. */
    Timeout(Ticker ticker, LongSupplier heardAt) {
        this.ticker = ticker;
        this.heardAt = heardAt;
        since = ticker.millis();
    }

    boolean isCounting() {
        return counting;
    }

    /** A job waits for its first worker. */
    void hold() {
        counting = false;
    }

    void start() {
        counting = true;
        since = ticker.millis();
        startedAt = since;
    }

    /** The job has ended. Returns how long it ran, which for one that was never seen to start is since it was queued. */
    long finish(long lastSeenQueued) {
        long now = ticker.millis();
        long ran = now - (counting ? startedAt : lastSeenQueued);
        since = counting ? lastSign() : now;
        counting = true;
        return ran;
    }

    long lastSign() {
        return Math.max(since, heardAt.getAsLong());
    }

    long silentMillis() {
        return ticker.millis() - lastSign();
    }
}
