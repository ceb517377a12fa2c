package org.gearsloth.admin.internal.check;

import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;

/**
 * Tells whether some of a function's tries fail, or all. The counts by phase are not enough for that: once its next try
 * is due, a task that has failed is waiting or running like any other.
 *
 * @param tried by function, what {@link #tried(Databases, Summary)} gives
 * @param sent by function, the deliveries under way
 */
record Failures(
        Databases databases, Map<String, List<StoredTask>> tried, Map<String, List<StoredTask>> sent, long now) {
    /** So many failures with no success among them are no accident. */
    private static final int STREAK = 3;

    private static final int SAMPLE = 100;
    private static final int MAX_TRIED = 2000;
    private static final int ERROR_CHARS = 120;
    private static final Query TRIED = Query.all().inStates(State.RUNNING);
    private static final Set<Place> ANYWHERE = Set.of(Place.values());

    private record FailedTry(String id, long at, String error) {}

    /** The first tasks that have had a try and may get another. One list for all functions reads the index once. */
    static List<StoredTask> tried(Databases databases, Summary summary) {
        Workload all = summary.total();
        return all.waiting() + all.running() == 0 ? List.of() : list(databases, TRIED, MAX_TRIED);
    }

    Optional<Finding> of(String subject, Summary.Line line) {
        String function = line.function();
        List<StoredTask> ownSent = sent.getOrDefault(function, List.of());
        Map<String, List<Failure>> byTask =
                errors(Stream.concat(tried.getOrDefault(function, List.of()).stream(), ownSent.stream()));
        if (byTask.isEmpty() && !isCounted(line)) {
            return Optional.empty();
        }
        // Another function may have filled the list, and this one's first tries may come before its failures.
        byTask.putAll(errors(list(databases, TRIED.ofFunction(function), SAMPLE + ownSent.size()).stream()));
        int open = byTask.size();
        history(function, Outcome.FAILED, now - Summary.HOUR_MILLIS, SAMPLE)
                .forEach(ended -> byTask.put(ended.id(), Failure.parse(ended.errors())));
        List<FailedTry> tries = byTask.entrySet().stream()
                .flatMap(task -> task.getValue().stream()
                        .map(failure -> new FailedTry(task.getKey(), failure.at(), failure.error())))
                .sorted(Comparator.comparingLong(FailedTry::at))
                .toList();
        return tries.isEmpty() ? Optional.empty() : Optional.of(judge(subject, line, tries, open));
    }

    /** {@code open} is how many tasks were seen that have failed and are not over. */
    private Finding judge(String subject, Summary.Line line, List<FailedTry> tries, int open) {
        FailedTry last = tries.get(tries.size() - 1);
        String cause =
                ". The last error, " + Words.age(now - last.at) + " ago: " + Words.shorten(last.error, ERROR_CHARS);
        String advice = "Read the errors: gearsloth "
                + (isCounted(line)
                        ? "list --phase retrying,failed --function " + Words.shell(line.function())
                        : "show " + last.id);
        long succeeded = history(line.function(), Outcome.SUCCEEDED, Long.MIN_VALUE, 1).stream()
                .mapToLong(Ended::finishedAt)
                .max()
                .orElse(Long.MIN_VALUE);
        if (tries.stream().filter(each -> each.at > succeeded).count() >= STREAK && isRecorded(line)) {
            String since = succeeded == Long.MIN_VALUE
                    ? "none is known to have succeeded"
                    : "the last success was " + Words.age(now - succeeded) + " ago";
            return fault(subject, "Every try fails; " + since + cause, advice);
        }
        long retrying = line.load().retrying();
        String tasks = open > retrying ? "at least " + Words.count(open, "task") : Words.count(retrying, "task");
        return note(
                subject,
                "Some tries fail: " + tasks + " being tried again, and " + line.ended(Outcome.FAILED)
                        + " failed for good in the last hour" + cause,
                advice);
    }

    private static boolean isCounted(Summary.Line line) {
        return line.load().retrying() + line.ended(Outcome.FAILED) > 0;
    }

    /** Without history, successes leave no trace to hold against the failures. */
    private boolean isRecorded(Summary.Line line) {
        return line.policy().history()
                && !databases
                        .gather(store -> List.of(store.keepsHistory()))
                        .items()
                        .contains(false);
    }

    /** By id, of the tasks that have any. */
    private Map<String, List<Failure>> errors(Stream<StoredTask> entries) {
        Map<String, List<Failure>> byTask = new HashMap<>();
        entries.forEach(
                entry -> byTask.put(entry.id(), Status.Live.of(entry, now).errors()));
        byTask.values().removeIf(List::isEmpty);
        return byTask;
    }

    private List<Ended> history(String function, Outcome outcome, long from, int limit) {
        HistoryQuery query = HistoryQuery.all()
                .ofFunction(function)
                .withOutcomes(Set.of(outcome))
                .endedFrom(from);
        return databases.gather(store -> store.history(query, limit)).items();
    }

    private static List<StoredTask> list(Databases databases, Query query, int limit) {
        return databases
                .gather(store -> store.transactions()
                        .read(tasks -> tasks.decode(tasks.index().list(query, ANYWHERE, limit))))
                .items();
    }
}
