package org.gearsloth.gearman;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.gearman.internal.IoThread;

/** A future that refuses to be waited for on a thread that may have to complete it, which would hang for good. */
final class Answer<T> extends CompletableFuture<T> {
    static CompletableFuture<Void> all(List<? extends CompletableFuture<?>> parts) {
        return new Answer<Boolean>()
                .completeAsync(() -> true, Runnable::run)
                .thenCompose(now -> allOf(parts.toArray(CompletableFuture<?>[]::new)));
    }

    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
        return new Answer<>();
    }

    @Override
    public T join() {
        beforeBlocking();
        return super.join();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        beforeBlocking();
        return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        beforeBlocking();
        return super.get(timeout, unit);
    }

    private void beforeBlocking() {
        if (isDone()) {
            return;
        }
        if (IoThread.isCurrent()) {
            throw new IllegalStateException(
                    "A Gearman callback must not wait for a result: chain it with thenCompose, or use another thread");
        }
        // The request may still be held back by this very thread.
        DeferredWakeups.release();
    }
}
