package org.gearsloth.engine.runtime;

import org.gearsloth.engine.jobs.Ticker;

/**
 * Keeps a repeated piece of work to a share of the time, by resting some times as long as the work took. A factor of 19
 * gives it a twentieth. One thread at a time may call {@link #begin} and {@link #end}.
 */
public final class RestTimer {
    private final Ticker ticker;
    private final int factor;
    private final long shortestMillis;
    private long begunAt;
    private volatile long restUntil;

    /** The work is due at once, and after that never sooner than {@code shortestMillis} after its last end. */
    public RestTimer(Ticker ticker, int factor, long shortestMillis) {
        this.ticker = ticker;
        this.factor = factor;
        this.shortestMillis = shortestMillis;
        restUntil = ticker.millis();
    }

    public boolean isDue() {
        return millisLeft() == 0;
    }

    public long millisLeft() {
        return Math.max(0, restUntil - ticker.millis());
    }

    public void begin() {
        begunAt = ticker.millis();
    }

    /** Starts the rest that the work since {@link #begin} has earned. */
    public void end() {
        long now = ticker.millis();
        restUntil = now + Math.max(shortestMillis, factor * (now - begunAt));
    }

    /** Does the work if it is due. Work that throws earns no rest, so it is due again at once. */
    public void runIfDue(Runnable work) {
        if (isDue()) {
            begin();
            work.run();
            end();
        }
    }
}
