package org.gearsloth.runner.internal;

import java.time.Clock;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.runtime.RestTimer;

/**
 * The time from which a runner reads the timeline. Beside a transaction that stays open, a database server keeps every
 * row that has left the timeline, and each claim would read past them all. So once reading from the start has become
 * slow, claims begin at a floor, and only a sweep on another thread reads from the start.
 *
 * <p>A task that another process stores below the floor is found by the next sweep. Until then it holds back the later
 * tasks of its function, if that has a limit or an order, because such claims always look from the start.
 */
final class TimelineFloor {
    /** Another process's commit may land this far behind its tasks' due times. */
    private static final long MARGIN_MILLIS = 300;

    private static final long SWEEP_MILLIS = 500;
    private static final int REST_FACTOR = 9;

    // One slow read may only have waited for a processor.
    private static final long SLOW_MILLIS = 5;
    private static final int SLOW_SWEEPS = 4;

    /** Reads the timeline. */
    interface Timeline {
        /** The earliest time there from a time on, or {@link Long#MAX_VALUE}. */
        long nextDue(long from);
    }

    private final Timeline timeline;
    private final Clock clock;
    private final Ticker ticker;
    private final RestTimer rest;
    private int slowSweeps;
    private long floor = Long.MIN_VALUE;
    private long lowestSinceSweep = Long.MAX_VALUE;

    TimelineFloor(Timeline timeline, Clock clock, Ticker ticker) {
        this.timeline = timeline;
        this.clock = clock;
        this.ticker = ticker;
        rest = new RestTimer(ticker, REST_FACTOR, SWEEP_MILLIS);
    }

    synchronized long get() {
        return floor;
    }

    /** This process has committed a row with this due time. */
    synchronized void lowerTo(long due) {
        floor = Math.min(floor, due);
        lowestSinceSweep = Math.min(lowestSinceSweep, due);
    }

    /** Sweeps if that is due, and returns the milliseconds until the next time. */
    long step() {
        rest.runIfDue(this::sweep);
        return Math.max(1, rest.millisLeft());
    }

    private void sweep() {
        synchronized (this) {
            lowestSinceSweep = Long.MAX_VALUE;
        }
        long now = clock.millis();
        long start = ticker.millis();
        long lowest = Math.min(timeline.nextDue(Long.MIN_VALUE), now - MARGIN_MILLIS);
        long fromStart = ticker.millis() - start;
        // On a distant database every read is slow, so the time is compared with that of a read past no old rows.
        boolean slow = fromStart > SLOW_MILLIS && fromStart > SLOW_MILLIS + millisToRead(now);
        slowSweeps = slow ? slowSweeps + 1 : 0;
        synchronized (this) {
            floor = slowSweeps >= SLOW_SWEEPS ? Math.min(lowest, lowestSinceSweep) : Long.MIN_VALUE;
        }
    }

    private long millisToRead(long from) {
        long start = ticker.millis();
        timeline.nextDue(from);
        return ticker.millis() - start;
    }
}
