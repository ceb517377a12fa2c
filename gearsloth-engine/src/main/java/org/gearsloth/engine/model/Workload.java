package org.gearsloth.engine.model;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How many of a function's stored tasks are in each {@link Phase}. A series counts as one task.
 *
 * @param waiting the backlog: due and not sent
 * @param waitingSince when the oldest of the backlog fell due, or {@link #NEVER}
 * @param nextDue when the first scheduled task falls due, or {@link #NEVER}
 */
public record Workload(
        String function,
        long scheduled,
        long waiting,
        long running,
        long retrying,
        long failed,
        long waitingSince,
        long nextDue,
        boolean paused) {
    public static final long NEVER = Long.MAX_VALUE;

    public static Workload none(String function) {
        return new Workload(function, 0, 0, 0, 0, 0, NEVER, NEVER, false);
    }

    public static Workload paused(String function) {
        return new Workload(function, 0, 0, 0, 0, 0, NEVER, NEVER, true);
    }

    /** One for each function, by name. */
    public static List<Workload> sum(Stream<Workload> parts) {
        Map<String, Workload> sums = new TreeMap<>();
        parts.forEach(part -> sums.merge(part.function, part, Workload::plus));
        return List.copyOf(sums.values());
    }

    /** Some tasks of one phase, of which the first is or was due at a time. */
    public static Workload of(String function, Phase phase, long tasks, long due) {
        return new Workload(
                function,
                phase == Phase.SCHEDULED ? tasks : 0,
                phase == Phase.WAITING ? tasks : 0,
                phase == Phase.RUNNING ? tasks : 0,
                phase == Phase.RETRYING ? tasks : 0,
                phase == Phase.FAILED ? tasks : 0,
                tasks > 0 && phase == Phase.WAITING ? due : NEVER,
                tasks > 0 && phase == Phase.SCHEDULED ? due : NEVER,
                false);
    }

    /** How long the oldest of the backlog has been due, or 0. */
    public long oldestMillis(long now) {
        return waitingSince >= now ? 0 : now - waitingSince;
    }

    /** Counts some of the running tasks as waiting, the oldest of them since a time. */
    public Workload withUnstarted(long tasks, long since) {
        long moved = Math.min(tasks, running);
        return plus(new Workload(function, 0, moved, -moved, 0, 0, moved == 0 ? NEVER : since, NEVER, false));
    }

    /** Under this one's name. */
    public Workload plus(Workload other) {
        return new Workload(
                function,
                scheduled + other.scheduled,
                waiting + other.waiting,
                running + other.running,
                retrying + other.retrying,
                failed + other.failed,
                Math.min(waitingSince, other.waitingSince),
                Math.min(nextDue, other.nextDue),
                paused || other.paused);
    }
}
