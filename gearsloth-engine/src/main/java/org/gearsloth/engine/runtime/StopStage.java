package org.gearsloth.engine.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongPredicate;

/** The order in which a daemon's roles stop, which is the order in which a task meets them, and their deadlines. */
public enum StopStage {
    INJECTOR(2000),
    RUNNER(3500),
    CONTROLLER(7500),
    EJECTOR(8300);

    /** How often a role that is stopping takes its next step. */
    public static final long STEP_MILLIS = 20;

    private final long deadlineMillis;

    StopStage(long deadlineMillis) {
        this.deadlineMillis = deadlineMillis;
    }

    /** The {@link Role#name} of its role. */
    public String role() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** How long after the start of the daemon's stop the role must be done. */
    public long deadlineMillis() {
        return deadlineMillis;
    }

    /** Repeats a step, which gets the milliseconds that are left, until it returns true or has run with none left. */
    public static void run(LongPredicate step, Countdown time) {
        for (long left = millisLeft(time); !step.test(left) && left > 0; left = millisLeft(time)) {
            LockSupport.parkNanos(MILLISECONDS.toNanos(Math.min(STEP_MILLIS, left)));
        }
    }

    private static long millisLeft(Countdown time) {
        return Math.max(0, NANOSECONDS.toMillis(time.nanosLeft()));
    }
}
