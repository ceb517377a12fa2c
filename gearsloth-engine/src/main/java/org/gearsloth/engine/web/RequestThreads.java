package org.gearsloth.engine.web;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;

/**
 * Gives each request a thread at once. The JDK's server blocks a thread while it reads a request or writes an answer,
 * so clients that stall could take every thread of a fixed pool. When too many threads are busy here, the one that has
 * been busy longest is interrupted instead, which closes its connection.
 */
final class RequestThreads implements Executor {
    private final int most;
    private final ExecutorService pool;
    /** The oldest comes first. */
    private final Set<Thread> busy = new LinkedHashSet<>();

    RequestThreads(String name, int most) {
        this.most = most;
        pool = new ThreadPoolExecutor(
                0,
                Integer.MAX_VALUE,
                10,
                SECONDS,
                new SynchronousQueue<>(),
                work -> new Thread(work, name),
                // After the stop, the work's connection is closed already.
                new ThreadPoolExecutor.DiscardPolicy());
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
    }

    void stop() {
        pool.shutdownNow();
    }

    private synchronized void enter() {
        if (busy.size() >= most) {
            Thread oldest = busy.iterator().next();
            busy.remove(oldest);
            oldest.interrupt();
        }
        busy.add(Thread.currentThread());
    }

    /** The pool clears an interrupt before it gives the thread its next work. */
    private synchronized void leave() {
        busy.remove(Thread.currentThread());
    }
}
