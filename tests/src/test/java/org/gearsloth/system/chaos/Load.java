package org.gearsloth.system.chaos;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Workers;

/** The functions of the fault run's own tasks: a fast one, a slow one, and one that never catches up. */
final class Load {
    static final String BEHIND = "behind";
    private static final String FAST = "fast";
    private static final String SLOW = "slow";
    private static final int BEHIND_ONE_IN = 20;
    private static final int SLOW_ONE_IN = 50;

    private final Workers workers;
    private volatile long behindMillis;

    /** There will be one task every {@code gapMillis}. */
    Load(Workers workers, double gapMillis) {
        this.workers = workers;
        // The function that is behind manages two thirds of its tasks.
        behindMillis = Math.min(3000, (long) (1.5 * gapMillis * BEHIND_ONE_IN * Workers.COUNT));
        workers.serve(FAST, 80, (payload, attempt) -> Reply.succeed(Integer.parseInt(payload) % 50));
        workers.serve(SLOW, 20, (payload, attempt) -> Reply.succeed(500 + Integer.parseInt(payload) * 37L % 2500));
        workers.serve(BEHIND, 1, (payload, attempt) -> Reply.succeed(behindMillis));
    }

    static String functionOf(int number) {
        return number % BEHIND_ONE_IN == 0 ? BEHIND : number % SLOW_ONE_IN == 1 ? SLOW : FAST;
    }

    /** Lets the backlog drain at full speed. */
    void catchUp() {
        behindMillis = 0;
    }

    /** The runs of each task's number, in the order of their starts. */
    Map<Integer, List<History.Run>> runs() {
        return workers.calls().stream()
                .filter(call -> List.of(FAST, SLOW, BEHIND).contains(call.function()))
                .collect(groupingBy(
                        call -> Integer.parseInt(call.payload()), Collectors.mapping(History.Run::of, toList())));
    }
}
