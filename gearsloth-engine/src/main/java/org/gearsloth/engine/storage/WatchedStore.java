package org.gearsloth.engine.storage;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Logs one line when a store fails and one when it is back, however many threads run into the outage. */
public final class WatchedStore implements Store {
    /** A locked or full database can still be read, so a success counts only once the failures have stopped. */
    private static final long QUIET_NANOS = 2_000_000_000L;

    private final Store store;
    private final AtomicInteger writing = new AtomicInteger();
    private volatile @Nullable StoreException failure;
    private volatile boolean used;
    private long failedAt;

    public WatchedStore(Store store) {
        this.store = store;
    }

    public Optional<String> outage() {
        return Optional.ofNullable(failure).map(StoreException::getMessage);
    }

    @Override
    public <T> T write(Function<Transaction, T> work) {
        writing.incrementAndGet();
        try {
            return watch(() -> store.write(work), true);
        } finally {
            writing.decrementAndGet();
        }
    }

    @Override
    public <T> T read(Function<Snapshot, T> work) {
        return watch(() -> store.read(work), false);
    }

    @Override
    public void close() {
        store.close();
    }

    private <T> T watch(Supplier<T> call, boolean writes) {
        try {
            T result = call.get();
            // A write that is under way may be waiting for a lock, and about to fail.
            if (failure != null && (writes || writing.get() == 0)) {
                worked();
            }
            return result;
        } catch (StoreException e) {
            // A store that is broken from the start ends the program, which then says why.
            if (e.kind() != StoreException.Kind.REJECTED && (used || e.kind() != StoreException.Kind.BROKEN)) {
                failed(e);
            }
            throw e;
        } finally {
            used = true;
        }
    }

    private synchronized void failed(StoreException cause) {
        StoreException earlier = failure;
        if (earlier == null || (cause.kind() == StoreException.Kind.BROKEN && earlier.kind() != cause.kind())) {
            Logger.warn("Waiting for the database. {}", cause.getMessage());
            failure = cause;
        }
        failedAt = System.nanoTime();
    }

    private synchronized void worked() {
        if (failure != null && System.nanoTime() - failedAt > QUIET_NANOS) {
            failure = null;
            Logger.info("The database is back");
        }
    }
}
