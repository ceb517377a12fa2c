package org.gearsloth.engine.claim;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.gearman.Priority;
import org.jspecify.annotations.Nullable;

/** How much of one function a claim may send: the least of what its limits allow and what its workers can start. */
final class Admission {
    /** Jobs that wait in a job server could all start at once, so a rate lets in only what it allows in this time. */
    private static final long QUEUED_MILLIS = 50;

    private final String function;
    private final ChangeSet changes;
    private final Demand demand;
    private final long now;
    private final boolean paused;
    private final boolean limited;
    private final @Nullable TokenBucket rate;
    private final int maxQueued;
    private final Map<String, Integer> running;
    private final Map<Priority, Demand.Room> rooms = new EnumMap<>(Priority.class);
    private int places;
    private long pace;
    private boolean paceMoved;
    private int watched;
    private long watchedBytes;
    private int neededBytes;

    /** A function with limits must be locked. {@code catchUpMillis} is how late a claim may be through no idleness. */
    Admission(String function, ChangeSet changes, Demand demand, boolean paused, long now, long catchUpMillis) {
        this.function = function;
        this.changes = changes;
        this.demand = demand;
        this.paused = paused;
        this.now = now;
        Limits limits = changes.policy(function).limits();
        limited = changes.policy(function).hasLimits();
        rate = limits.rate();
        running = new HashMap<>(limited && !paused ? changes.tasks().queues().countSent(function) : Map.of());
        int sent = running.values().stream().mapToInt(Integer::intValue).sum();
        places = limits.concurrency() > 0 ? limits.concurrency() - sent : Integer.MAX_VALUE;
        // Each runner may queue one job for an absent worker. Under a limit they share it, or its start would be a
        // burst.
        watched = sent > 0 && !demand.hasWorkers(function) ? 1 : 0;
        maxQueued = rate == null ? Integer.MAX_VALUE : rate.within(QUEUED_MILLIS + catchUpMillis);
        if (rate != null) {
            pace = rate.resume(changes.pace(function), now, catchUpMillis);
            paceMoved = pace < changes.pace(function);
            countLateStarts(rate, demand.lateStarts(function));
        }
    }

    boolean isPaused() {
        return paused;
    }

    /** The deliveries under way in each group, including those of this claim. */
    Map<String, Integer> running() {
        return running;
    }

    void savePace() {
        if (paceMoved) {
            changes.setPace(function, pace);
        }
    }

    /** How many more tasks the function's own limits allow. */
    int allowed() {
        return paused ? 0 : Math.max(0, Math.min(places, rate == null ? Integer.MAX_VALUE : rate.available(pace, now)));
    }

    /** When the rate allows the next task, or 0 if it is not what holds the function back. */
    long opensAt() {
        return rate != null && allowed() == 0 && places > 0 && !paused ? rate.opensAt(pace) : 0;
    }

    /** The size of the first task that was held back by its size alone, or 0. */
    int neededBytes() {
        return neededBytes;
    }

    /** How many more tasks may go to built-in controllers. */
    int room(Priority priority) {
        return Math.max(0, Math.min(allowed(), share(priority).tasks() - watched));
    }

    /** Counts a task in, if there is room for it. */
    boolean admit(StoredTask task, Demand.Route route) {
        Priority priority = task.content().priority();
        int size = task.content().size();
        boolean fits = switch (route) {
            case WATCHED ->
                room(priority) > 0 && watchedBytes + size <= share(priority).bytes();
            case LEASED -> allowed() > 0 && (!wasDeferred(task) || demand.takesDeferred(function));
            case CLOSED -> false;
        };
        if (!fits) {
            if (route == Demand.Route.WATCHED && room(priority) > 0 && neededBytes == 0) {
                neededBytes = size;
            }
            return false;
        }
        places--;
        running.merge(task.group(), 1, Integer::sum);
        if (rate != null) {
            pace = rate.spendOn(pace, task.place(), now);
            paceMoved = true;
        }
        if (route == Demand.Route.WATCHED) {
            watched++;
            watchedBytes += size;
        }
        return true;
    }

    /** Jobs that have waited for a worker count from their start, or the next would bunch with them when one comes. */
    private void countLateStarts(TokenBucket bucket, Demand.LateStarts late) {
        long earliest = bucket.spend((now - late.ageMillis()) * 1000, Math.min(late.count(), bucket.burst()));
        if (late.count() > 0 && earliest > pace) {
            pace = earliest;
            paceMoved = true;
        }
    }

    /** Whether a standalone controller has given the task back because no worker could take it. */
    private boolean wasDeferred(StoredTask task) {
        return task.state() instanceof TaskState.Waiting && task.attempts().wasSent() && !limited;
    }

    private Demand.Room share(Priority priority) {
        return rooms.computeIfAbsent(priority, same -> demand.room(function, priority, maxQueued));
    }
}
