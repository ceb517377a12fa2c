package org.gearsloth.gearman.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds back wake-ups of other threads while this one has more work at hand, so that many packets leave in one write
 * and many tasks in one commit. It adds no timer: a thread runs what it has deferred before it waits for anything.
 */
public final class DeferredWakeups {
    private static final ThreadLocal<@Nullable List<Runnable>> HELD = new ThreadLocal<>();

    private DeferredWakeups() {}

    /** Runs {@code work}, then the wake-ups that it asked for. */
    public static void around(Runnable work) {
        if (HELD.get() != null) {
            work.run();
            return;
        }
        HELD.set(new ArrayList<>());
        try {
            work.run();
        } finally {
            release();
            HELD.remove();
        }
    }

    /** Runs {@code wakeUp} now, or once when this thread stops deferring. */
    public static void wake(Runnable wakeUp) {
        List<Runnable> held = HELD.get();
        if (held == null) {
            wakeUp.run();
        } else if (!held.contains(wakeUp)) {
            held.add(wakeUp);
        }
    }

    public static void release() {
        List<Runnable> held = HELD.get();
        // A wake-up may ask for another.
        while (held != null && !held.isEmpty()) {
            held.remove(0).run();
        }
    }
}
