package org.gearsloth.admin.internal.check;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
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
import org.gearsloth.store.Tally;

/**
 * Tells whether some of a function's tries fail, or all. The counts by phase are not enough for that: once its next try
 * is due, a task that has failed is waiting or running like any other.
 */
final class FailingTries {
    /** So many failures with no success among them are no accident. */
    private static final int STREAK = 3;

    private static final int SAMPLE = 100;
    private static final int MAX_TRIED = 2000;

    /** The tasks that have had a try and may get another. */
    private static final Query TRIED = Query.all().inStates(State.RUNNING);

    private static final Query FAILED = Query.all().inStates(State.DISABLED);

    private record FailedTry(String id, long at, String error) {}

    private final Databases databases;
    private final DeliverySurvey survey;
    private final long hourAgo;
    private final Map<String, List<StoredTask>> tried;
    private final Map<String, Long> failedLately;

    /** One list and one count for all functions read the index once. */
    FailingTries(Databases databases, Summary summary) {
        this.databases = databases;
        survey = summary.survey();
        hourAgo = summary.at() - Summary.HOUR_MILLIS;
        Workload all = summary.total();
        tried = all.waiting() + all.running() == 0
                ? Map.of()
                : list(databases, TRIED, MAX_TRIED).stream().collect(groupingBy(StoredTask::function));
        failedLately = all.failed() == 0
                ? Map.of()
                : databases.gather(store -> store.tally(FAILED.dueFrom(hourAgo))).items().stream()
                        .collect(toMap(Tally::function, Tally::count, Long::sum));
    }

    /** The first of a function's stored tasks that have failed for good since a time. */
    static List<StoredTask> failed(Databases databases, String function, long since, int limit) {
        return list(databases, FAILED.ofFunction(function).dueFrom(since), limit);
    }

    Optional<Finding> of(String subject, Summary.Line line) {
        String function = line.function();
        List<StoredTask> sent = survey.sent(function);
        Map<String, List<Failure>> byTask =
                errors(Stream.concat(tried.getOrDefault(function, List.of()).stream(), sent.stream()));
        long failed = failedLately.getOrDefault(function, 0L);
        if (byTask.isEmpty() && line.load().retrying() + failed + line.ended(Outcome.FAILED) == 0) {
            return Optional.empty();
        }
        // Another function may have filled the list, and this one's first tries may come before its failures.
        byTask.putAll(errors(list(databases, TRIED.ofFunction(function), SAMPLE + sent.size()).stream()));
        int open = byTask.size();
        if (failed > 0) {
            byTask.putAll(errors(failed(databases, function, hourAgo, SAMPLE).stream()));
        }
        // The history has the newest failures. A task that has been retried has taken its errors along.
        history(function, Outcome.FAILED, hourAgo, SAMPLE).stream()
                .map(Status.Past::new)
                .filter(past -> past.continuedAs() == null && past.relations().workflow() == null)
                .forEach(past -> byTask.put(past.ended().id(), past.errors()));
        List<FailedTry> tries = byTask.entrySet().stream()
                .flatMap(task -> task.getValue().stream()
                        .map(failure -> new FailedTry(task.getKey(), failure.at(), failure.error())))
                .sorted(Comparator.comparingLong(FailedTry::at))
                .toList();
        return tries.isEmpty() ? Optional.empty() : judge(subject, line, tries, open, failed);
    }

    /** {@code open} is how many tasks were seen that have failed and are not over. */
    private Optional<Finding> judge(String subject, Summary.Line line, List<FailedTry> tries, int open, long failed) {
        long retrying = line.load().retrying();
        FailedTry last = tries.get(tries.size() - 1);
        String cause = ". The last error, " + Words.age(survey.at() - last.at) + " ago" + Words.cause(last.error);
        String advice = "Read the errors: gearsloth "
                + (retrying + failed > 0
                        ? "list --phase retrying,failed --function " + Words.shell(line.function())
                        : "show " + last.id);

        boolean recorded = isRecorded(line);
        long succeeded = history(line.function(), Outcome.SUCCEEDED, Long.MIN_VALUE, 1).stream()
                .mapToLong(Ended::finishedAt)
                .max()
                .orElse(Long.MIN_VALUE);
        if (recorded && tries.stream().filter(each -> each.at > succeeded).count() >= STREAK) {
            String since = succeeded == Long.MIN_VALUE
                    ? "none is known to have succeeded"
                    : "the last success was " + Words.age(survey.at() - succeeded) + " ago";
            return Optional.of(fault(subject, "Every try fails; " + since + cause, advice));
        }
        List<String> counts = new ArrayList<>();
        if (open + retrying > 0) {
            counts.add((open > retrying ? "at least " : "") + Words.count(Math.max(open, retrying), "task")
                    + " being tried again");
        }
        if (failed > 0) {
            counts.add(Words.count(failed, "task") + " failed for good in the last hour");
        }
        String verdict = recorded
                ? "Some tries fail: "
                : "Tries fail, and with no history it is not known whether any succeed: ";
        return counts.isEmpty()
                ? Optional.empty()
                : Optional.of(note(subject, verdict + String.join(", and ", counts) + cause, advice));
    }

    private boolean isRecorded(Summary.Line line) {
        return line.policy().history()
                && !databases
                        .gather(store -> List.of(store.keepsHistory()))
                        .items()
                        .contains(false);
    }

    /** By id, of the tasks that have any. A workflow's errors are those of its steps, which have their own functions. */
    private Map<String, List<Failure>> errors(Stream<StoredTask> tasks) {
        Map<String, List<Failure>> byTask = new HashMap<>();
        tasks.filter(task -> task.relations().workflow() == null)
                .forEach(task ->
                        byTask.put(task.id(), Status.Live.of(task, survey.at()).errors()));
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
                        .read(tasks -> tasks.decode(tasks.index().list(query, Set.of(Place.values()), limit))))
                .items();
    }
}
