package org.gearsloth.engine.runtime;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * Runs steps one at a time and in order, on the threads that hand them in. A step that hands in another is never
 * interrupted by it, so each sees the state that the last one left.
 */
public final class SerialExecutor implements Executor {
    private static final int SHORT_QUEUE = 64;
    private static final Duration LONGEST_WAIT = Duration.ofMillis(100);

    private final Deque<Runnable> steps = new ArrayDeque<>();

    /** The thread that runs the steps for now. */
    private @Nullable Thread running;

    @Override
    public void execute(Runnable step) {
        synchronized (this) {
            if (running != null) {
                steps.add(step);
                return;
            }
            running = Thread.currentThread();
        }
        for (Runnable next = step; next != null; next = next()) {
            run(next);
        }
    }

    /** Makes a step of what follows a future. */
    public <T> void when(CompletionStage<T> future, BiConsumer<@Nullable T, @Nullable Throwable> then) {
        future.whenComplete((value, failure) -> execute(() -> then.accept(
                value,
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure)));
    }

    /** Waits a moment if another thread is behind with the steps. */
    public synchronized void awaitShortQueue() {
        if (!Thread.currentThread().equals(running)) {
            Countdown.of(LONGEST_WAIT).await(this, () -> steps.size() < SHORT_QUEUE);
        }
    }

    private synchronized @Nullable Runnable next() {
        if (steps.isEmpty()) {
            running = null;
        } else if (steps.size() == SHORT_QUEUE) {
            notifyAll();
        }
        return steps.poll();
    }

    /** A step often runs in a future's callback, which would swallow its failure. So it is handled as a {@link Loop} does. */
    private static void run(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            Logger.error(e, "A step of the controller failed");
        } catch (Error e) {
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
        }
    }
}
