package org.gearsloth.admin.internal.dashboard;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.gearsloth.admin.internal.query.Background;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * A figure that may be slow to take. It is taken in the background, only while somebody looks, and with rests that
 * grow with its cost, so that any number of open pages put one small load on the database.
 */
final class CachedReading<T> {
    private static final Duration MIN_REST = Duration.ofSeconds(1);
    private static final int REST_PER_WORK = 9;

    private final Supplier<T> source;
    private CompletableFuture<?> taking = CompletableFuture.completedFuture(true);
    private Countdown rest = Countdown.of(Duration.ZERO);
    private long startedNanos;
    private boolean expired;
    private long lastNanos;
    private volatile @Nullable T value;
    private volatile @Nullable String problem;

    CachedReading(Supplier<T> source) {
        this.source = source;
    }

    /** Starts to take the figure if it is time to. The result completes when the figure is as fresh as it will get. */
    synchronized CompletableFuture<?> refresh() {
        if (taking.isDone() && (expired || rest.isOver())) {
            expired = false;
            startedNanos = System.nanoTime();
            taking = Background.run(this::take);
        }
        return taking;
    }

    /** The latest figure, after some patience for a fresh one. For the first, it waits as long as that takes. */
    T await(Duration patience) {
        CompletableFuture<?> fresh = refresh();
        if (value == null) {
            fresh.join();
        } else {
            Countdown.of(patience).await(fresh);
        }
        return value().orElseThrow(
                        () -> new StoreException(StoreException.Kind.UNAVAILABLE, String.valueOf(problem), null));
    }

    /** Cuts the rest short, after a change that the operator expects to see. */
    synchronized void expire() {
        expired = true;
    }

    /** Whether the attempt that is under way has taken longer than this. */
    synchronized boolean isSlowerThan(Duration limit) {
        return !taking.isDone() && System.nanoTime() - startedNanos > limit.toNanos();
    }

    /** The latest figure, if there has been one. */
    Optional<T> value() {
        return Optional.ofNullable(value);
    }

    /** Why the latest attempt failed, if it did. */
    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    private boolean take() {
        long start = System.nanoTime();
        try {
            value = source.get();
            problem = null;
        } catch (RuntimeException e) {
            problem = e instanceof StoreException ? e.getMessage() : e.toString();
        }
        synchronized (this) {
            // Time spent waiting for a database that is down was no load on it, and the first time loads classes.
            long nanos = problem == null ? System.nanoTime() - start : 0;
            rest = Countdown.of(MIN_REST.plusNanos(Math.min(nanos, lastNanos) * REST_PER_WORK));
            lastNanos = nanos;
        }
        return true;
    }
}
