package org.gearsloth.testing.simulation;

import java.util.List;

/** One worker's time with one task. Times are on the monotonic clock. */
final class Run {
    static final int MAX_DROPS = 3;
    /** How long a controller may take to see a drop. */
    private static final long NOTICE = 400;

    enum End {
        SUCCEEDED,
        FAILED,
        SNOOZED,
        GAVE_UP,
        DROPPED
    }

    final Life life;
    /** The unique id of its job. */
    final String job;

    final long start;
    long lastSign;
    End end;
    long endedAt = Long.MAX_VALUE;
    /** Its delivery had failed when it got the job, and the controller had yet to find that out. */
    private final boolean doomed;

    Run(Life life, String job, long start) {
        this.life = life;
        this.job = job;
        this.start = start;
        lastSign = start;
        Run last = life.lastRun();
        doomed = life.taken.getOrDefault(job, List.of()).size() >= MAX_DROPS
                || (last != null
                        && (last.job.equals(job) || (last.end == End.DROPPED && last.delivery() == delivery()))
                        && (last.doomed || start + NOTICE - last.lastSign >= life.plan.timeout()));
    }

    int delivery() {
        return Integer.parseInt(job.substring(job.indexOf(':') + 1, job.indexOf('-')));
    }

    /** Whether its time was up, as near as a controller can tell. */
    boolean hasOverrun(long now) {
        return doomed || Math.min(now, endedAt) - lastSign >= life.plan.timeout() - 20;
    }
}
