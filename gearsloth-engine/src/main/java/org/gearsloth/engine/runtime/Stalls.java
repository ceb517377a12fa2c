package org.gearsloth.engine.runtime;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Knows which {@link Loop}s of one daemon keep failing, and logs the start and the end of each such stall once. */
public final class Stalls {
    /** A loop has stalled when its steps have been failing for this long. */
    static final long STALL_MILLIS = 5000;

    /** A loop may succeed between its failures, when it has nothing to do. So it recovers only after this long with none. */
    static final long RECOVERY_MILLIS = 2000;

    /**
     * A loop that keeps failing.
     *
     * @param isOutage whether the database is out of reach, which the store logs and the health check tests itself
     */
    public record Stall(String loop, String cause, boolean isOutage) {
        @Override
        public String toString() {
            return "The " + loop + " cannot make progress: " + cause;
        }
    }

    /** Hears how the steps of one loop end. */
    final class Tracker {
        private final String loop;
        private volatile @Nullable Stall failure;
        private volatile boolean succeededSince;
        private long firstFailedAt;
        private long lastFailedAt;
        private boolean logged;

        private Tracker(String loop) {
            this.loop = loop;
        }

        void succeeded() {
            if (failure != null) {
                succeededSince = true;
            }
        }

        synchronized void failed(RuntimeException e) {
            lastFailedAt = ticker.millis();
            succeededSince = false;
            if (failure == null) {
                firstFailedAt = lastFailedAt;
                if (!(e instanceof StoreException)) {
                    Logger.error(e, "A step of the {} failed", loop);
                }
            }
            failure = e instanceof StoreException store
                    ? new Stall(loop, String.valueOf(e.getMessage()), isOutage(store))
                    : new Stall(loop, e.toString(), false);
        }

        void close() {
            trackers.remove(this);
        }

        private synchronized @Nullable Stall review() {
            Stall stall = failure;
            if (stall != null && succeededSince && ticker.millis() - lastFailedAt >= RECOVERY_MILLIS) {
                if (logged) {
                    news.accept("The " + loop + " makes progress again");
                }
                failure = null;
                logged = false;
                return null;
            }
            if (stall == null || lastFailedAt - firstFailedAt < STALL_MILLIS) {
                return null;
            }
            if (!logged && !stall.isOutage) {
                logged = true;
                warnings.accept(stall.toString());
            }
            return stall;
        }
    }

    private final Ticker ticker;
    private final Consumer<String> warnings;
    private final Consumer<String> news;
    private final List<Tracker> trackers = new CopyOnWriteArrayList<>();

    public Stalls() {
        this(Ticker.SYSTEM, line -> Logger.warn("{}", line), line -> Logger.info("{}", line));
    }

    Stalls(Ticker ticker, Consumer<String> warnings, Consumer<String> news) {
        this.ticker = ticker;
        this.warnings = warnings;
        this.news = news;
    }

    /** Returns the loops that are stalled now, and logs what has changed since the last call. */
    public List<Stall> review() {
        return trackers.stream()
                .<Stall>mapMulti((tracker, stalls) -> {
                    Stall stall = tracker.review();
                    if (stall != null) {
                        stalls.accept(stall);
                    }
                })
                .toList();
    }

    Tracker track(String loop) {
        Tracker tracker = new Tracker(loop);
        trackers.add(tracker);
        return tracker;
    }

    private static boolean isOutage(StoreException e) {
        return e.kind() == StoreException.Kind.UNAVAILABLE || e.kind() == StoreException.Kind.IN_DOUBT;
    }
}
