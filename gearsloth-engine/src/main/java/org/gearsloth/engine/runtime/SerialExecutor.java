package org.gearsloth.engine.runtime;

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
    private final Deque<Runnable> steps = new ArrayDeque<>();
    private boolean running;

    @Override
    public void execute(Runnable step) {
        synchronized (this) {
            if (running) {
                steps.add(step);
                return;
            }
            running = true;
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

    private synchronized @Nullable Runnable next() {
        running = !steps.isEmpty();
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
