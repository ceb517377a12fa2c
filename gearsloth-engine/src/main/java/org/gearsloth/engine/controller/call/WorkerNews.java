package org.gearsloth.engine.controller.call;

import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Ticker;

/**
 * What a worker has sent on its job so far. The thread that reads the connection writes it. It is an object of its own
 * so that a job which outlives its call keeps nothing else in memory.
 */
public final class WorkerNews implements Server.Listener {
    /** A worker's WORK_STATUS. */
    public record Fraction(long done, long total) {
        /** No status, or one that is only a sign of life. */
        public static final Fraction NONE = new Fraction(0, 0);
    }

    private final Ticker ticker;
    private volatile long heardAt = Long.MIN_VALUE;
    private volatile Fraction progress = Fraction.NONE;

    WorkerNews(Ticker ticker) {
        this.ticker = ticker;
    }

    /** When the worker last sent anything. */
    public long heardAt() {
        return heardAt;
    }

    public Fraction progress() {
        return progress;
    }

    @Override
    public void status(long numerator, long denominator) {
        progress = new Fraction(numerator, denominator);
        data();
    }

    @Override
    public void data() {
        heardAt = ticker.millis();
    }
}
