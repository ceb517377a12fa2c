package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNullElse;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.model.Rate;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** How much of one function a claim may send: the least of what its limits allow and what its workers can start. */
final class Admission {
    /** A claim that comes this late still makes up for it. A longer gap was an idle spell, which earns nothing. */
    private static final long CATCH_UP_MICROS = 50_000;

    /** Jobs that wait in a job server could all start at once, so a rate lets in only what it allows in this time. */
    private static final long QUEUED_MICROS = 100_000;

    private final String function;
    private final Policy policy;
    private final Demand demand;
    private final boolean paused;
    private final long nowMicros;
    private final Map<String, Integer> running;
    private final Map<Priority, Demand.Room> rooms = new EnumMap<>(Priority.class);
    private int places;
    private long pace;
    private boolean paceMoved;
    private int watched;
    private long watchedBytes;

    /** A function with limits must be locked, and {@code pace} is what the lock gave. */
    Admission(String function, ChangeSet changes, Demand demand, boolean paused, long pace) {
        this.function = function;
        this.demand = demand;
        this.paused = paused;
        policy = changes.policy(function);
        nowMicros = changes.now() * 1000;
        running = new HashMap<>(policy.hasLimits() && !paused ? changes.queues().countSent(function) : Map.of());
        int sent = running.values().stream().mapToInt(Integer::intValue).sum();
        places = policy.concurrency() > 0 ? policy.concurrency() - sent : Integer.MAX_VALUE;
        // Each runner's one job for an absent worker would make a burst when it comes.
        watched = sent > 0 && !demand.hasWorkers(function) ? 1 : 0;
        // A pace further ahead than it can get is from another rate, or from before the clock stepped back.
        long furthest = nowMicros + burstMicros() + intervalMicros();
        paceMoved = pace > furthest + 1_000_000;
        this.pace = pace < nowMicros - CATCH_UP_MICROS ? nowMicros : paceMoved ? furthest : pace;
        if (policy.rate() != null) {
            countAgain(demand.lateStarts(function));
        }
    }

    boolean isPaused() {
        return paused;
    }

    /** The pace, if the store must learn it. */
    OptionalLong newPace() {
        return paceMoved ? OptionalLong.of(pace) : OptionalLong.empty();
    }

    /** How many more tasks the limits allow, whatever their groups. */
    int allowed() {
        long early = nowMicros + burstMicros() - pace;
        long byRate = policy.rate() == null ? Integer.MAX_VALUE : early < 0 ? 0 : early / intervalMicros() + 1;
        return paused ? 0 : (int) Math.max(0, Math.min(places, byRate));
    }

    /** When the rate allows the next task, or 0 if it is not what holds the function back. */
    long opensAt() {
        return allowed() == 0 && places > 0 && !paused ? (pace - burstMicros() + 999) / 1000 : 0;
    }

    /** How many more tasks may go to built-in controllers. */
    int room(Priority priority) {
        return Math.max(0, Math.min(allowed(), share(priority).tasks() - watched));
    }

    boolean isGroupFull(@Nullable String group) {
        return group != null
                && policy.groupConcurrency() > 0
                && running.getOrDefault(group, 0) >= policy.groupConcurrency();
    }

    /** Counts a task in, if there is room for it. */
    boolean admit(Entry entry, Demand.Route route) {
        Priority priority = entry.marks().priority();
        boolean fits = switch (route) {
            case WATCHED ->
                room(priority) > 0
                        && watchedBytes + entry.row().size() <= share(priority).bytes();
            case LEASED -> allowed() > 0 && (!isDeferred(entry) || demand.takesDeferred(function));
            case CLOSED -> false;
        };
        if (fits) {
            places--;
            pace += intervalMicros();
            paceMoved |= policy.rate() != null;
            running.merge(requireNonNullElse(entry.marks().group(), ""), 1, Integer::sum);
            if (route == Demand.Route.WATCHED) {
                watched++;
                watchedBytes += entry.row().size();
            }
        }
        return fits;
    }

    /** Jobs that have waited count from their start, or the next would bunch with them when a worker comes. */
    private void countAgain(Demand.LateStarts late) {
        long taken = Math.min(late.count(), policy.burst()) * intervalMicros();
        long earliest = nowMicros - late.ageMillis() * 1000 + taken;
        if (late.count() > 0 && earliest > pace) {
            pace = earliest;
            paceMoved = true;
        }
    }

    private boolean isDeferred(Entry entry) {
        return entry.marks().place() == Place.WAITING && entry.row().progress().firstRun() != 0 && !policy.hasLimits();
    }

    private Demand.Room share(Priority priority) {
        long maxQueued = policy.rate() == null ? Integer.MAX_VALUE : policy.burst() + QUEUED_MICROS / intervalMicros();
        return rooms.computeIfAbsent(priority, same -> demand.room(function, priority, (int) maxQueued));
    }

    private long intervalMicros() {
        Rate rate = policy.rate();
        return rate == null ? 0 : rate.intervalMicros();
    }

    private long burstMicros() {
        return (long) Math.min((policy.burst() - 1.0) * intervalMicros(), Dates.MAX_MILLIS * 1000.0);
    }
}
