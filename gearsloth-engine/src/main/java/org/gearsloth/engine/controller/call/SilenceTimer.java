package org.gearsloth.engine.controller.call;

import org.gearsloth.engine.jobs.Ticker;

/**
 * Measures how long a delivery has gone without a sign of life, for its timeout. It stands still while a job waits for
 * its first worker, and starts afresh whenever the worker sends anything.
 */
public final class SilenceTimer {
    private final Ticker ticker;
    private boolean counting = true;
    private long lastSign;

    public SilenceTimer(Ticker ticker) {
        this.ticker = ticker;
        lastSign = ticker.millis();
    }

    /** A job waits for its first worker. */
    public void hold() {
        counting = false;
    }

    /** A worker has taken the job. */
    public void restart() {
        counting = true;
        lastSign = ticker.millis();
    }

    /** The job has ended. If nobody saw it start, its end is the last sign of life. */
    public void resume() {
        if (!counting) {
            restart();
        }
    }

    public void heard(long at) {
        lastSign = Math.max(lastSign, at);
    }

    public long silentMillis() {
        return counting ? ticker.millis() - lastSign : 0;
    }
}
