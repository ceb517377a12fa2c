package org.gearsloth.engine.runtime;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * A thread that repeats a step. A step that throws an exception is tried again after a moment, and {@link Stalls} hears
 * of it. An error ends the process.
 */
public final class Loop {
    private static final long RETRY_NANOS = 200_000_000;

    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile boolean stopping;

    private Loop() {}

    /** Operators read {@code name} in "The ... cannot make progress". */
    public static Loop start(String name, Stalls stalls, Runnable step) {
        Loop loop = new Loop();
        Stalls.Tracker tracker = stalls.track(name);
        new Thread(() -> loop.run(step, tracker), name).start();
        return loop;
    }

    /** Starts a loop whose step returns the milliseconds to pause before the next. */
    public static Role.Running pausing(String name, Stalls stalls, LongSupplier step) {
        return pausing(name, stalls, new WakeSignal(), step);
    }

    /** The same, with a signal that cuts the pause short. */
    public static Role.Running pausing(String name, Stalls stalls, WakeSignal signal, LongSupplier step) {
        Loop loop = new Loop();
        Stalls.Tracker tracker = stalls.track(name);
        Runnable stepAndPause = () -> {
            long pause = step.getAsLong();
            // The pause may be long, and a recovery should not wait for its end.
            tracker.succeeded();
            signal.await(Duration.ofMillis(pause));
        };
        new Thread(() -> loop.run(stepAndPause, tracker), name).start();
        return time -> loop.stop(signal::ring, time);
    }

    /** Lets the current step finish. {@code wake} cuts short whatever the step waits for. */
    public void stop(Runnable wake, Countdown time) {
        stopping = true;
        wake.run();
        time.await(ended);
    }

    private void run(Runnable step, Stalls.Tracker tracker) {
        while (!stopping) {
            try {
                step.run();
                tracker.succeeded();
            } catch (RuntimeException e) {
                tracker.failed(e);
                // The jitter keeps loops that failed together from trying again together.
                LockSupport.parkNanos(RETRY_NANOS + ThreadLocalRandom.current().nextLong(RETRY_NANOS / 2));
            }
        }
        tracker.close();
        ended.complete(null);
    }
}
