package org.gearsloth.engine.delivery;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.Priority;

/**
 * How much of each function one runner may have with the built-in controllers: a job for each worker to run, one to
 * take next, and up to as many more as the workers have started in the last half second. So a window doubles while they
 * keep up, and a backlog stays in the database. Several runners need no agreement, since each sees its own part of the
 * rate.
 */
public final class InFlightLimits {
    private static final int BUCKETS = 5;
    private static final long BUCKET_MILLIS = 100;

    /** A claim and a report, each of which may wait for another commit, and as much again so that a window grows. */
    private static final int COMMITS_PER_ROUND = 8;

    private static final long SLOWEST_COMMIT_MILLIS = 500;

    /** A longer queue would be no faster, and slower to recall. */
    private static final int MAX_EARNED = 2000;

    /** Further starts count less, since a task that waits in memory costs more than one in the database. */
    private static final int FULLY_EARNED = 500;

    /** A window is refilled by at least this fraction of what it has earned, which spares a commit for each task. */
    private static final int LEAST_REFILL = 8;

    /** Tasks that wait for an absent worker may take only this part of what is free. */
    private static final int UNSERVED_SHARE = 4;

    /** Longer than it takes to hear of a job that started at once. */
    private static final long LATE_MILLIS = 400;

    private static final class Load {
        final Map<Priority, Integer> queued = new EnumMap<>(Priority.class);
        final int[] starts = new int[BUCKETS];
        long bucket;
        int lateStarts;
        long lateStartAt;
        int started;
        int open;
        long bytes;

        int recentStarts(long now) {
            long current = Math.floorDiv(now, BUCKET_MILLIS);
            for (long next = Math.max(bucket, current - BUCKETS) + 1; next <= current; next++) {
                starts[Math.floorMod(next, BUCKETS)] = 0;
            }
            bucket = current;
            int sum = 0;
            for (int count : starts) {
                sum += count;
            }
            return sum;
        }
    }

    /** One delivery's place in its function's window. */
    public final class Slot {
        private final Load load;
        private final Priority priority;
        private final int size;
        private final long openedAt = ticker.millis();
        private boolean queued = true;
        private boolean started;
        private boolean closed;

        private Slot(Load load, Priority priority, int size) {
            this.load = load;
            this.priority = priority;
            this.size = size;
        }

        /** A worker has taken it. Returns whether that is news. */
        public boolean start() {
            synchronized (InFlightLimits.this) {
                if (started || closed) {
                    return false;
                }
                started = true;
                leaveQueue();
                load.started++;
                load.recentStarts(memoryMillis());
                load.starts[Math.floorMod(load.bucket, BUCKETS)]++;
                long now = ticker.millis();
                if (now - openedAt > LATE_MILLIS) {
                    load.lateStarts = now - load.lateStartAt > BUCKET_MILLIS ? 1 : load.lateStarts + 1;
                    load.lateStartAt = now;
                }
                return true;
            }
        }

        public boolean isQueued() {
            synchronized (InFlightLimits.this) {
                return queued;
            }
        }

        /** It no longer counts as waiting for a worker, but still as in a controller's hands. */
        public void leaveQueue() {
            synchronized (InFlightLimits.this) {
                load.queued.merge(priority, queued ? -1 : 0, Integer::sum);
                queued = false;
            }
        }

        public void close() {
            synchronized (InFlightLimits.this) {
                if (!closed) {
                    closed = true;
                    leaveQueue();
                    load.started -= started ? 1 : 0;
                    count(load, -1, -size);
                }
            }
        }
    }

    private final WorkerDirectory directory;
    private final Ticker ticker;
    private final long controllerBytes;
    private final Map<String, Load> loads = new HashMap<>();
    private int open;
    private long bytes;
    private double commitMillis;
    private double memory;
    private long memoryAt;

    /** {@code controllerBytes} is what one controller holds. */
    public InFlightLimits(WorkerDirectory directory, Ticker ticker, long controllerBytes) {
        this.directory = directory;
        this.ticker = ticker;
        this.controllerBytes = controllerBytes;
        memoryAt = ticker.millis();
    }

    /**
     * A task does not wait for room that tasks of a lower priority have taken. No function gets more of the controllers
     * than it leaves free, so workers that hang on to their jobs cannot fill them.
     */
    public synchronized Demand.Room room(String function, Priority priority, int maxQueued, int controllers) {
        Load load = loads.getOrDefault(function, new Load());
        int workers = directory.workers(function);
        int starts = load.recentStarts(memoryMillis());
        int earned = Math.min(MAX_EARNED, Math.min(starts, FULLY_EARNED + starts / 8));
        int window = workers == 0 ? 1 : Math.min(maxQueued, workers + Math.max(0, workers - load.started) + earned);
        int tasks = window;
        for (Priority higher : EnumSet.range(Priority.HIGH, priority)) {
            tasks -= load.queued.getOrDefault(higher, 0);
        }
        tasks = tasks < Math.min(window, earned) / LEAST_REFILL ? 0 : tasks;
        long freeTasks = (long) Protocol.MAX_TASKS * controllers - open;
        long freeBytes = controllerBytes * controllers - bytes;
        return new Demand.Room(
                (int) Math.min(tasks, (freeTasks - load.open + 1) / 2),
                workers == 0 ? freeBytes / UNSERVED_SHARE : load.open == 0 ? freeBytes : (freeBytes - load.bytes) / 2);
    }

    public synchronized Demand.LateStarts lateStarts(String function) {
        Load load = loads.get(function);
        return load == null || load.lateStarts == 0
                ? Demand.LateStarts.NONE
                : new Demand.LateStarts(load.lateStarts, ticker.millis() - load.lateStartAt);
    }

    public synchronized Slot open(String function, Priority priority, int size) {
        Load load = loads.computeIfAbsent(function, name -> new Load());
        load.queued.merge(priority, 1, Integer::sum);
        count(load, 1, size);
        return new Slot(load, priority, size);
    }

    /** Takes note of how long a claim took. */
    public synchronized void committed(long millis) {
        memoryMillis();
        commitMillis += (Math.min(millis, SLOWEST_COMMIT_MILLIS) - commitMillis) / 4;
    }

    /** Forgets the functions that have gone quiet. */
    public synchronized void tidy() {
        loads.values().removeIf(load -> load.open == 0 && load.recentStarts(memoryMillis()) == 0);
    }

    /**
     * The time by which starts are forgotten. It passes more slowly on a slow database, because a window must also
     * cover a task's way to its worker and back, or it would close while the workers idle.
     */
    private long memoryMillis() {
        long now = ticker.millis();
        memory += (now - memoryAt) / (1 + COMMITS_PER_ROUND * commitMillis / (BUCKETS * BUCKET_MILLIS));
        memoryAt = now;
        return (long) memory;
    }

    private void count(Load load, int tasks, long size) {
        load.open += tasks;
        load.bytes += size;
        open += tasks;
        bytes += size;
    }
}
