package org.gearsloth.engine.web;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The threads of one server. The JDK blocks a thread while it reads a request or writes an answer, so clients that
 * stall could take every thread of a fixed pool. A thread for each request would avoid that, but spend much of the
 * processor on switching between them. So this pool is small, and grows by the threads that are held up. At its limit,
 * the thread that has been busy longest is interrupted, which closes its connection.
 */
final class RequestThreads implements Executor {
    private static final int USUAL_SIZE = Math.min(8, Runtime.getRuntime().availableProcessors() + 1);
    /** A thread that has been busy for this long counts as held up. */
    private static final long HELD_UP_NANOS = 10_000_000;

    private final int mostBusy;
    private final ThreadPoolExecutor pool;
    private final ScheduledThreadPoolExecutor timer;
    private final AtomicBoolean resizeIsDue = new AtomicBoolean();
    /** When each busy thread began its work, with the oldest first. */
    private final Map<Thread, Long> busy = new LinkedHashMap<>();

    RequestThreads(String name, int mostBusy) {
        this.mostBusy = mostBusy;
        ThreadFactory threads = work -> new Thread(work, name);
        // Work that comes after the stop is dropped. Its connection is closed already.
        RejectedExecutionHandler drop = new ThreadPoolExecutor.DiscardPolicy();
        pool = new ThreadPoolExecutor(USUAL_SIZE, USUAL_SIZE, 0, SECONDS, new LinkedBlockingQueue<>(), threads, drop);
        timer = new ScheduledThreadPoolExecutor(1, threads, drop);
    }

    @Override
    public void execute(Runnable work) {
        pool.execute(() -> {
            enter();
            try {
                work.run();
            } finally {
                leave();
            }
        });
        resizeSoon();
    }

    void stop() {
        timer.shutdownNow();
        pool.shutdownNow();
    }

    private void resizeSoon() {
        if (!resizeIsDue.getAndSet(true)) {
            timer.schedule(this::resize, HELD_UP_NANOS, NANOSECONDS);
        }
    }

    /** Each thread that is held up adds two, so that a crowd of stalled clients is passed in a few rounds. */
    private void resize() {
        int size = Math.min(mostBusy + 1, USUAL_SIZE + 2 * heldUp());
        // The pool refuses a core size above its maximum at any moment.
        pool.setMaximumPoolSize(Math.max(size, pool.getMaximumPoolSize()));
        pool.setCorePoolSize(size);
        pool.setMaximumPoolSize(size);
        resizeIsDue.set(false);
        if (!pool.getQueue().isEmpty()) {
            resizeSoon();
        }
    }

    private synchronized int heldUp() {
        long now = System.nanoTime();
        return (int) busy.values().stream()
                .takeWhile(start -> now - start >= HELD_UP_NANOS)
                .count();
    }

    private synchronized void enter() {
        if (busy.size() >= mostBusy) {
            Thread oldest = busy.keySet().iterator().next();
            busy.remove(oldest);
            oldest.interrupt();
        }
        busy.put(Thread.currentThread(), System.nanoTime());
    }

    /** The pool clears an interrupt before it gives the thread its next work. */
    private synchronized void leave() {
        busy.remove(Thread.currentThread());
    }
}
