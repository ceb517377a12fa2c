package org.gearsloth.store.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** A shard within a composite. Once it fails or dawdles, it is left alone until a check in the background passes. */
final class Member {
    private static final Duration PATIENCE = Duration.ofSeconds(3);
    private static final Duration CHECK_PAUSE = Duration.ofMillis(500);

    private final Shard shard;
    private final ExecutorService threads;
    private final AtomicReference<@Nullable StoreException> failure = new AtomicReference<>();

    Member(Shard shard, ExecutorService threads) {
        this.shard = shard;
        this.threads = threads;
    }

    Shard shard() {
        return shard;
    }

    boolean isUp() {
        return failure.get() == null;
    }

    /** Runs {@code work} aside, so that a frozen database holds the caller up only once and briefly. */
    <T> T call(Function<Shard, T> work) {
        StoreException down = failure.get();
        if (down != null) {
            throw down;
        }
        try {
            return threads.submit(() -> work.apply(shard)).get(PATIENCE.toMillis(), MILLISECONDS);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof StoreException cause) {
                markDown(String.valueOf(cause.getMessage()));
                throw cause;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        } catch (TimeoutException e) {
            markDown("no answer in " + PATIENCE.toSeconds() + " s");
            throw new StoreException(
                    StoreException.Kind.IN_DOUBT,
                    "Member " + shard.name() + " gave no answer in " + PATIENCE.toSeconds() + " s",
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException(
                    StoreException.Kind.IN_DOUBT, "Interrupted while waiting for member " + shard.name(), e);
        }
    }

    void markDown(String reason) {
        StoreException down = new StoreException(
                StoreException.Kind.UNAVAILABLE, "Member " + shard.name() + " is down: " + reason, null);
        if (failure.compareAndSet(null, down) && !threads.isShutdown()) {
            Logger.debug("{}", down.getMessage());
            threads.execute(this::awaitReturn);
        }
    }

    private void awaitReturn() {
        while (!isUp() && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(CHECK_PAUSE.toNanos());
            try {
                shard.check();
                failure.set(null);
                Logger.debug("Member {} is back", shard.name());
            } catch (StoreException e) {
                Logger.trace("Member {} is still down: {}", shard.name(), e.getMessage());
            }
        }
    }
}
