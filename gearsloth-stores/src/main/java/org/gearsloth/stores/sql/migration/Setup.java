package org.gearsloth.stores.sql.migration;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * Holds a store's calls back until its database is set up. An upgrade may take minutes, so it has a thread of its own.
 * The very first call, which is a daemon's check at its start, waits for it; to any other the store is unavailable.
 */
public final class Setup {
    private static final long BRIEF_WAIT_MILLIS = 500;
    /** Another process that upgrades can keep the lock for many batches in a row. */
    private static final long RETRY_NANOS = 20_000_000_000L;

    private static final long PAUSE_NANOS = 100_000_000;

    private final String name;
    private final Database database;
    private final AtomicBoolean tried = new AtomicBoolean();
    private final SeriesMarking marking;
    private final AtomicBoolean markingDue;
    private volatile boolean ready;
    private volatile boolean stopped;
    private volatile @Nullable CompletableFuture<Void> upgrading;

    /** The {@code owner} of a database, which is a daemon, also finishes its migration. */
    public Setup(String name, Database database, boolean owner) {
        marking = new SeriesMarking(name, database);
        markingDue = new AtomicBoolean(owner);
        this.name = name;
        this.database = database;
    }

    public void await() {
        if (ready) {
            return;
        }
        boolean first = !tried.getAndSet(true);
        CompletableFuture<Void> upgrade = upgrading;

        if (upgrade == null) {
            // Under no lock, or callers would wait in turn for a server that is silent.
            Database.Prepared prepared = database.prepare();

            upgrade = prepared.upgrade() == null ? CompletableFuture.completedFuture(null) : start(prepared.upgrade());
        }
        try {
            upgrade.get(first ? Long.MAX_VALUE : BRIEF_WAIT_MILLIS, MILLISECONDS);
            if (markingDue.get()) {
                marking.start();
                markingDue.set(false);
            }
            ready = true;
        } catch (ExecutionException e) {
            forgetFailure();
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        } catch (TimeoutException e) {
            throw busy(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw busy(e);
        }
    }

    /** Ends the work in the background, and keeps an upgrade from trying again, once the store is closed. */
    public void stop() {
        stopped = true;
        marking.stop();
    }

    private synchronized CompletableFuture<Void> start(Upgrade upgrade) {
        if (upgrading == null) {
            upgrading = CompletableFuture.runAsync(() -> run(upgrade), work -> {
                Thread thread = new Thread(work, "upgrade");
                thread.setDaemon(true);
                thread.start();
            });
        }
        return upgrading;
    }

    private void run(Upgrade upgrade) {
        upgrade.announce();
        long progressAt = System.nanoTime();
        for (boolean more = true; more; ) {
            try {
                more = database.transact(upgrade::step);
                progressAt = System.nanoTime();
            } catch (StoreException e) {
                StoreException.Kind kind = e.kind();
                boolean passing = kind == StoreException.Kind.UNAVAILABLE || kind == StoreException.Kind.IN_DOUBT;
                if (!passing || stopped || System.nanoTime() - progressAt > RETRY_NANOS) {
                    // The kind must be true of the caller's own work, which has not begun.
                    throw new StoreException(
                            passing ? StoreException.Kind.UNAVAILABLE : StoreException.Kind.BROKEN,
                            "The upgrade from Gearsloth 0.3 has stopped. " + e.getMessage(),
                            e);
                }
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        }
        upgrade.conclude();
    }

    private synchronized void forgetFailure() {
        if (upgrading != null && upgrading.isCompletedExceptionally()) {
            upgrading = null;
        }
    }

    private StoreException busy(Exception cause) {
        return new StoreException(
                StoreException.Kind.UNAVAILABLE, name + " is being upgraded from Gearsloth 0.3", cause);
    }
}
