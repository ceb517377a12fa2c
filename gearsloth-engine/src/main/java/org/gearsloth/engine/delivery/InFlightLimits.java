package org.gearsloth.engine.delivery;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.Priority;

/**
 * Limits how much of each function one runner has with the built-in controllers, so that a backlog stays in the database.
 *
 * <p>A function's <em>window</em> holds a job for each worker to run, one for each to take next, and up to as many more as
 * the workers have started in the last half second. So the window grows for as long as they keep up. Several runners
 * need not agree on this, since each sees its own part of the starts.
 */
public final class InFlightLimits {
    private static final int BUCKETS = 5;
    private static final long BUCKET_MILLIS = 100;

    /** A task's round trip is a claim and a report. Each may wait for another commit, and a window needs twice that to grow. */
    private static final int COMMITS_PER_ROUND = 8;

    private static final long SLOW_COMMIT_MILLIS = 10;
    private static final long SLOWEST_COMMIT_MILLIS = 500;

    /** A longer queue would be no faster, and slower to recall. */
    private static final int MAX_EARNED = 2000;

    /** Starts past this number widen the window less, since a task costs more in memory than in the database. */
    private static final int FULLY_EARNED = 500;

    /** A window is refilled by at least an eighth of what its starts have earned, so that one commit serves many tasks. */
    private static final int LEAST_REFILL = 8;

    // What all functions without workers may take of the controllers together. It is no more than a controller lets
    // them keep, in bytes even if a second runner sends as much.
    private static final double UNSERVED_TASKS = 0.75;
    private static final double UNSERVED_BYTES = 0.375;

    // After a refusal a function rests, and for twice as long after each further one, until one of its jobs starts.
    static final long SHORTEST_HOLD_MILLIS = 20;
    static final long LONGEST_HOLD_MILLIS = 1000;

    /** A start counts as late after this long, which is more than it takes to hear of a job that started at once. */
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
        boolean unserved;
        long holdMillis;
        long heldUntil = Long.MIN_VALUE;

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

        int mostStartsInABucket() {
            return Arrays.stream(starts).max().orElse(0);
        }

        boolean isQueueEmpty() {
            return queued.values().stream().allMatch(count -> count == 0);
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
                load.holdMillis = 0;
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

        public void close(DeliveryRoute.Ending ending) {
            synchronized (InFlightLimits.this) {
                if (ending == DeliveryRoute.Ending.WORKED) {
                    start();
                } else if (ending == DeliveryRoute.Ending.REFUSED && ticker.millis() >= load.heldUntil) {
                    load.holdMillis =
                            Math.min(LONGEST_HOLD_MILLIS, Math.max(SHORTEST_HOLD_MILLIS, 2 * load.holdMillis));
                    load.heldUntil = ticker.millis() + load.holdMillis;
                }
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
    private int unservedOpen;
    private long unservedBytes;
    private int generation;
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
     * How much more a function may send. Jobs of a lower priority do not count against its window. One function can fill
     * at most half of the controllers' free room, so that a stuck function leaves room for the rest.
     */
    public synchronized Demand.Room room(String function, Priority priority, int maxQueued, int controllers) {
        Load load = loads.getOrDefault(function, new Load());
        int workers = directory.workers(function);
        int starts = load.recentStarts(memoryMillis());
        if (commitMillis >= SLOW_COMMIT_MILLIS && load.isQueueEmpty() && load.mostStartsInABucket() > workers) {
            // Quick workers have run out of jobs, so their pace is taken from their busiest tenth of a second.
            starts = BUCKETS * load.mostStartsInABucket();
        }
        int earned = Math.min(MAX_EARNED, Math.min(starts, FULLY_EARNED + starts / 8));
        int window = workers == 0 ? 1 : Math.min(maxQueued, workers + Math.max(0, workers - load.started) + earned);
        int tasks = window;
        for (Priority higher : EnumSet.range(Priority.HIGH, priority)) {
            tasks -= load.queued.getOrDefault(higher, 0);
        }
        tasks = tasks < Math.min(window, earned) / LEAST_REFILL ? 0 : tasks;
        long freeTasks = (long) Protocol.MAX_TASKS * controllers - open;
        long freeBytes = controllerBytes * controllers - bytes;
        long maxTasks = ticker.millis() < load.heldUntil ? 0 : (freeTasks - load.open + 1) / 2;
        long maxBytes = load.open == 0 ? freeBytes : (freeBytes - load.bytes) / 2;
        if (workers == 0) {
            recountUnserved();
            maxTasks = Math.min(maxTasks, (long) (UNSERVED_TASKS * Protocol.MAX_TASKS * controllers) - unservedOpen);
            // One task takes two thirds of what is left at most, so that smaller ones still get their jobs.
            long left = (long) (UNSERVED_BYTES * controllerBytes * controllers) - unservedBytes;
            maxBytes = Math.min(freeBytes, left * 2 / 3);
        }
        return new Demand.Room((int) Math.min(tasks, maxTasks), maxBytes);
    }

    public synchronized Demand.LateStarts lateStarts(String function) {
        Load load = loads.get(function);
        return load == null || load.lateStarts == 0
                ? Demand.LateStarts.NONE
                : new Demand.LateStarts(load.lateStarts, ticker.millis() - load.lateStartAt);
    }

    public synchronized Slot open(String function, Priority priority, int size) {
        Load load = loads.computeIfAbsent(function, name -> new Load());
        if (load.open == 0) {
            load.unserved = !directory.isServed(function);
        }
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
        loads.values()
                .removeIf(load -> load.open == 0
                        && load.recentStarts(memoryMillis()) == 0
                        && load.heldUntil < ticker.millis() - LONGEST_HOLD_MILLIS);
    }

    /**
     * The clock by which starts are forgotten. It runs more slowly on a slow database, because a window must also cover a
     * task's way to its worker and back. Otherwise it would close while the workers are idle.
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
        unservedOpen += load.unserved ? tasks : 0;
        unservedBytes += load.unserved ? size : 0;
    }

    private void recountUnserved() {
        if (generation != directory.generation()) {
            generation = directory.generation();
            unservedOpen = 0;
            unservedBytes = 0;
            loads.forEach((function, load) -> {
                load.unserved = !directory.isServed(function);
                unservedOpen += load.unserved ? load.open : 0;
                unservedBytes += load.unserved ? load.bytes : 0;
            });
        }
    }
}
