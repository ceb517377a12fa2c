package org.gearsloth.system.chaos;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.system.chaos.History.Run;

/**
 * Finds the fault behind a duplicate. There is a fault somewhere at almost any time, so one counts only if it hit what
 * carried the task's result or its submit, while that was under way.
 */
record Blame(List<Strike> strikes) {
    static final String UNANSWERED = "an unanswered submit";

    static final String KILLED_WORKER = "a killed worker";
    /** A job can be on its way to a worker when a fault strikes, and start a moment later. */
    private static final long TRANSIT = 1000;
    /** How long an outcome takes to reach the database while nothing is in its way, on a busy machine. */
    private static final long EJECTION = 2000;
    /** How long a runner must be cut off before it gives up on the deliveries that it cannot see. */
    private static final long RUNNER_PATIENCE = 8000;

    Blame {
        strikes =
                strikes.stream().sorted(Comparator.comparingLong(Strike::begin)).toList();
    }

    /** The cause of the task's first repeat, or nothing if any of its repeats has none. */
    Optional<String> of(History task) {
        Map<String, Run> latest = new HashMap<>();
        Optional<String> first = Optional.empty();
        for (Run run : task.runs()) {
            boolean repeat = !latest.isEmpty();
            Run earlier = latest.put(run.id(), run);
            Optional<String> cause = earlier == null
                    ? ofSecondId(task)
                    : earlier.dropped() ? Optional.of(KILLED_WORKER) : ofRun(earlier, run.start());
            if (repeat && cause.isEmpty()) {
                return cause;
            }
            first = repeat ? first.or(() -> cause) : first;
        }
        return first;
    }

    /** The fault that struck from a run's start until its outcome was safe, or until the task ran again. */
    Optional<String> ofRun(Run run, long repeatedAt) {
        long until = Math.min(safeAt(run), repeatedAt);
        return strikes.stream()
                .filter(strike -> strike.begin() <= until && strike.harmfulUntil() >= run.start() - TRANSIT)
                .filter(strike -> canLoseResult(strike, run))
                .findFirst()
                .map(Strike::label);
    }

    /** When an injector goes before it has answered, the job server gives its request to another. */
    private Optional<String> ofSecondId(History task) {
        boolean struck = strikes.stream()
                .anyMatch(strike -> strike.begin() <= task.answered()
                        && strike.harmfulUntil() >= task.submitted() - TRANSIT
                        && (strike.hitsRoute("injector", "gearmand")
                                || (strike.hits("injector") && endsProcess(strike))));
        return struck || task.answer() == History.Answer.UNANSWERED ? Optional.of(UNANSWERED) : Optional.empty();
    }

    private long safeAt(Run run) {
        long safe = run.end() + EJECTION;
        for (Strike strike : strikes) {
            if (strike.begin() <= safe && delaysEjection(strike)) {
                safe = Math.max(safe, strike.over() + EJECTION);
            }
        }
        return safe;
    }

    private static boolean canLoseResult(Strike strike, Run run) {
        return strike.hits("gearmand")
                || (strike.hits("controller") && !isOrderly(strike))
                || strike.hitsRoute("worker", run.server())
                || (strike.hitsRoute("runner", "gearmand") && strike.over() - strike.begin() >= RUNNER_PATIENCE);
    }

    private static boolean delaysEjection(Strike strike) {
        return strike.hits("ejector") || strike.hits(Cluster.DATABASE);
    }

    private static boolean endsProcess(Strike strike) {
        return strike.kind() == Fault.Kind.KILL || isOrderly(strike);
    }

    private static boolean isOrderly(Strike strike) {
        return strike.kind() == Fault.Kind.TERMINATE || strike.kind() == Fault.Kind.ROLLING_RESTART;
    }
}
