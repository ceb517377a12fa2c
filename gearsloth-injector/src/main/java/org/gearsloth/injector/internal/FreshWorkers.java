package org.gearsloth.injector.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.internal.DeferredWakeups;

/** Tells a status why its task waits, from a listing of the job servers' workers that is only a moment old. */
record FreshWorkers(WorkerDirectory directory, Ticker ticker) implements Workers {
    private static final long MAX_AGE_MILLIS = 200;
    /** After this long, an older listing will do. */
    private static final Duration PATIENCE = Duration.ofMillis(200);

    @Override
    public Supply supply(String function) {
        long fresh = ticker.millis() - MAX_AGE_MILLIS;
        for (Countdown time = Countdown.of(PATIENCE); !directory.isListedSince(fresh) && !time.isOver(); ) {
            directory.refresh(MAX_AGE_MILLIS);
            DeferredWakeups.release();
            LockSupport.parkNanos(MILLISECONDS.toNanos(1));
        }
        return directory.supply(function);
    }
}
