package org.gearsloth.system.chaos;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.gearsloth.system.chaos.History.Answer;

/**
 * Holds what a run saw against the promises.
 *
 * @param stored the rows that were left in the store
 * @param mishaps the bad exits and unexpected errors of the processes
 * @param served whether a task was acknowledged once the faults were over
 */
record Checker(List<History> tasks, Blame blame, List<String> stored, List<String> mishaps, boolean served) {
    private static final int EXAMPLES = 5;
    private static final int TASKS_OF_A_COMMIT = 500;
    private static final int MOST_REPEATED_PERCENT = 2;

    /** Returns a text for each broken promise, with examples. */
    List<String> violations() {
        List<String> violations = new ArrayList<>();
        report(violations, "lost", lost());
        report(violations, "early", early());
        report(violations, "refused but run", ran(Answer.REFUSED));
        report(violations, "run again for no reason", unexplained());
        // However short the run is, one fault can repeat all the tasks of a commit.
        long run = select(task -> !task.runs().isEmpty()).size();
        if (repeated().size() > Math.max(TASKS_OF_A_COMMIT, run * MOST_REPEATED_PERCENT / 100)) {
            violations.add("over " + MOST_REPEATED_PERCENT + "% of the tasks ran more than once");
        }
        report(violations, "left in the store", stored);
        report(violations, "mishaps", mishaps);
        if (!served) {
            violations.add("no task was acknowledged after the faults");
        }
        // The checks above hold trivially for a system that takes no work.
        if (answered(Answer.ACKNOWLEDGED).size() * 10L <= tasks.size()) {
            violations.add("too few tasks were acknowledged to show anything");
        }
        return violations;
    }

    String figures() {
        List<History> repeated = repeated();
        int extraRuns =
                repeated.stream().mapToInt(task -> task.runs().size() - 1).sum();
        return line("Submitted", tasks.size())
                + line("Acknowledged", answered(Answer.ACKNOWLEDGED).size())
                + line("  lost", lost().size())
                + line("Refused", answered(Answer.REFUSED).size())
                + line("  but run", ran(Answer.REFUSED).size())
                + line("Unanswered", answered(Answer.UNANSWERED).size())
                + line("  and run", ran(Answer.UNANSWERED).size())
                + line("Run early", early().size())
                + line("Run more than once", repeated.size())
                + line("  extra runs", extraRuns)
                + causes()
                + line("Run with no fault near", select(this::isUnexposed).size())
                + line("  after the last fault", runAfterTheFaults())
                + line("Largest backlog", largestBacklog())
                + line("Left in the store", stored.size())
                + line("Mishaps", mishaps.size());
    }

    String summary() {
        return String.format(
                Locale.ROOT,
                "%,d tasks acknowledged: %,d lost, %,d early, %,d refused but run, %,d run more than once, %,d left",
                answered(Answer.ACKNOWLEDGED).size(),
                lost().size(),
                early().size(),
                ran(Answer.REFUSED).size(),
                repeated().size(),
                stored.size());
    }

    private String causes() {
        return repeated().stream()
                .collect(groupingBy(task -> blame.of(task).orElse("no reason"), TreeMap::new, counting()))
                .entrySet()
                .stream()
                .map(cause -> line("  by " + cause.getKey(), cause.getValue()))
                .collect(joining());
    }

    /** Whether a repeat would have had no excuse. The more such tasks, the more the run shows. */
    private boolean isUnexposed(History task) {
        return !task.runs().isEmpty()
                && blame.ofRun(task.runs().get(0), Long.MAX_VALUE).isEmpty();
    }

    private int runAfterTheFaults() {
        long end = blame.strikes().stream().mapToLong(Strike::end).max().orElse(0);
        return select(task -> isUnexposed(task) && task.runs().get(0).start() > end)
                .size();
    }

    /** The most tasks of the overworked function that were due at once, and had not started. */
    private int largestBacklog() {
        Map<Long, Integer> changes = new TreeMap<>();
        for (History task : ran(Answer.ACKNOWLEDGED)) {
            if (Load.functionOf(task.number()).equals(Load.BEHIND)) {
                changes.merge(task.due(), 1, Integer::sum);
                changes.merge(task.runs().get(0).start(), -1, Integer::sum);
            }
        }
        int waiting = 0;
        int most = 0;
        for (int change : changes.values()) {
            waiting += change;
            most = Math.max(most, waiting);
        }
        return most;
    }

    private List<History> unexplained() {
        return repeated().stream().filter(task -> blame.of(task).isEmpty()).toList();
    }

    private List<History> repeated() {
        return select(task -> task.runs().size() > 1);
    }

    private List<History> lost() {
        return select(
                task -> task.answer() == Answer.ACKNOWLEDGED && task.runs().isEmpty());
    }

    private List<History> early() {
        return select(task -> task.runs().stream().anyMatch(run -> run.start() < task.due()));
    }

    private List<History> answered(Answer answer) {
        return select(task -> task.answer() == answer);
    }

    private List<History> ran(Answer answer) {
        return select(task -> task.answer() == answer && !task.runs().isEmpty());
    }

    private List<History> select(Predicate<History> test) {
        return tasks.stream().filter(test).toList();
    }

    private static void report(List<String> violations, String what, List<?> cases) {
        if (!cases.isEmpty()) {
            StringBuilder text = new StringBuilder(cases.size() + " " + what);
            cases.stream()
                    .limit(EXAMPLES)
                    .forEach(example -> text.append("\n    ").append(example));
            violations.add(text.toString());
        }
    }

    private static String line(String name, long figure) {
        return String.format(Locale.ROOT, "  %-40s%,9d\n", name, figure);
    }
}
