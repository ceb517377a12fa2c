package org.gearsloth.gearman;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;

/** A moment on the monotonic clock, and ways to wait until it. An interrupt ends a wait and stays set. */
record Deadline(long nanos) {
    private static final Duration LONGEST = Duration.ofDays(36_500);

    static Deadline after(Duration wait) {
        return new Deadline(System.nanoTime() + (wait.compareTo(LONGEST) < 0 ? wait : LONGEST).toNanos());
    }

    static Deadline never() {
        return after(LONGEST);
    }

    Deadline orAtLeast(Duration wait) {
        Deadline other = after(wait);
        return other.nanos - nanos > 0 ? other : this;
    }

    long nanosLeft() {
        return nanos - System.nanoTime();
    }

    /** The caller holds {@code monitor}. */
    void await(Object monitor, BooleanSupplier condition) {
        try {
            while (!condition.getAsBoolean() && nanosLeft() > 0) {
                NANOSECONDS.timedWait(monitor, nanosLeft());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Waits for the future to end, well or badly. */
    void await(Future<?> future) {
        try {
            future.get(nanosLeft(), NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException e) {
            // The caller looks at the outcome if it cares.
        }
    }

    void join(Thread thread) {
        try {
            if (!thread.equals(Thread.currentThread())) {
                NANOSECONDS.timedJoin(thread, nanosLeft());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
