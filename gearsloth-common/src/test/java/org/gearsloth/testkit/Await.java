package org.gearsloth.testkit;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Waits for an event, so that no test has to wait for a fixed time. */
public final class Await {
    /** Only a failing test waits this long, so it is generous enough for a crowded machine. */
    static final Duration LIMIT = Duration.ofSeconds(60);

    private Await() {}

    /** Polls until the condition holds. After 60 s, throws an {@link AssertionError} that names {@code what}. */
    public static void until(String what, BooleanSupplier condition) {
        until(what, LIMIT, condition);
    }

    /** Polls until the condition holds. After the limit, throws an {@link AssertionError} that names {@code what}. */
    public static void until(String what, Duration limit, BooleanSupplier condition) {
        long start = System.nanoTime();
        for (long pause = 1; !condition.getAsBoolean(); pause = Math.min(pause * 2, 25)) {
            if (System.nanoTime() - start > limit.toNanos()) {
                throw new AssertionError("waited " + limit.toMillis() + " ms for " + what);
            }
            try {
                Thread.sleep(pause);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new AssertionError("interrupted while waiting for " + what, e);
            }
        }
    }

    /** The same as {@link #until(String, Duration, BooleanSupplier)}. */
    public static void until(String what, BooleanSupplier condition, Duration limit) {
        until(what, limit, condition);
    }
}
