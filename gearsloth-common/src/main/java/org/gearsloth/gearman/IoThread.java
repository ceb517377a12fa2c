package org.gearsloth.gearman;

import java.util.concurrent.ScheduledThreadPoolExecutor;

/** A thread that reads a connection or runs timers. It runs callbacks too, so it must never wait for an answer. */
final class IoThread extends Thread {
    IoThread(String name, boolean daemon, Runnable work) {
        super(work, name);
        setDaemon(daemon);
    }

    static boolean isCurrent() {
        return currentThread() instanceof IoThread;
    }

    /** A timer that starts its thread on first use. */
    static ScheduledThreadPoolExecutor timer(String name) {
        ScheduledThreadPoolExecutor timer =
                new ScheduledThreadPoolExecutor(1, work -> new IoThread(name, true, work), (work, stopped) -> {});
        timer.setRemoveOnCancelPolicy(true);
        return timer;
    }
}
