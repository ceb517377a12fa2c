package org.gearsloth.engine.query;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Tally;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.IdScan;

/** Reads one database's tasks for people. It takes no locks. */
public final class Listing {
    /** A group that has tasks waiting, since when, and why. */
    public record GroupBacklog(String group, long waiting, long since, Status.Wait reason) {}

    private final TaskTransactions transactions;

    public Listing(TaskTransactions transactions) {
        this.transactions = transactions;
    }

    /** The first tasks of a stretch of the index, by due time and id. */
    public List<StoredTask> list(PhaseRange range, int limit) {
        return transactions.read(tasks -> tasks.decode(tasks.index().list(range.query(), range.places(), limit)));
    }

    public long count(PhaseRange range) {
        return transactions.read(tasks -> tasks.index().tally(range.query(), range.places())).stream()
                .mapToLong(Tally::count)
                .sum();
    }

    /** Reads one slice of the tasks or of the history. */
    public <T> T scan(Function<IdScan.Source, T> work) {
        return transactions.read(tasks -> work.apply(tasks.scans()));
    }

    public List<Ended> records(List<String> ids) {
        return transactions.read(tasks -> tasks.records(ids));
    }

    /** Returns a task with its JSON, which a list leaves out if it is large. It comes without if it has ended since. */
    public StoredTask withJson(StoredTask task) {
        return task.content().json() != null
                ? task
                : transactions
                        .read(tasks -> tasks.json(task))
                        .map(json -> task.with(task.content().withJson(json)))
                        .orElse(task);
    }

    public List<StoredTask> find(List<String> ids) {
        return visible(transactions.read(tasks -> tasks.find(ids)).stream());
    }

    /** See {@link TaskTable#idsAfter}. */
    public List<String> idsAfter(String after, String prefix, int limit) {
        return transactions.read(tasks -> tasks.idsAfter(after, prefix, limit));
    }

    /** The tasks that have a text as their whole id or key. */
    public List<StoredTask> named(String text) {
        return transactions.read(tasks ->
                visible(Stream.concat(tasks.find(List.of(text)).stream(), tasks.findByKeys(List.of(text)).stream())));
    }

    /** Deliveries that built-in controllers have, which may come without their JSON. */
    public List<StoredTask> sent(int limit) {
        return transactions.read(tasks -> visible(tasks.decode(tasks.index().watched(null, limit)).stream()));
    }

    /** Whether any of a function's running tasks is a delivery, which needs a worker, as a workflow does not. */
    public boolean hasDeliveries(String function) {
        return transactions.read(tasks ->
                !tasks.isBuiltIn() || !tasks.queues().countSent(function).isEmpty());
    }

    /** A page of the series, by id. A short page is the last. */
    public List<StoredTask> series(String afterId, int limit) {
        List<StoredTask> found = new ArrayList<>();
        for (String last = afterId; ; ) {
            String after = last;
            int missing = limit - found.size();
            List<StoredTask> page = transactions.read(tasks -> tasks.series(after, missing));
            found.addAll(visible(page.stream()));
            if (page.size() < missing || found.size() == limit) {
                return found;
            }
            last = page.get(missing - 1).id();
        }
    }

    /** The latest occurrences of a series that may still run, oldest first. */
    public List<StoredTask> openOccurrences(StoredTask series) {
        SeriesProgress progress = requireNonNullElse(series.relations().series(), SeriesProgress.NEW);
        return find(progress.openRuns()).stream()
                .filter(StoredTask::isOpen)
                .sorted(Comparator.comparingLong(run -> run.times().firstDue()))
                .toList();
    }

    /** The tasks that have been due since a time, and are not sent. */
    public List<Tally> unsent(long since) {
        return transactions.read(tasks ->
                tasks.index().tally(Query.live().dueUntil(since), Set.of(Place.TIMELINE, Place.WAITING, Place.HELD)));
    }

    public List<Status.Live> statuses(List<StoredTask> listed, Workers workers) {
        return transactions.read(tasks -> listed.stream()
                .map(new StatusReader(tasks, transactions.policies(tasks), workers)::live)
                .toList());
    }

    /** The first of a function's groups that have tasks waiting. */
    public List<GroupBacklog> groups(String function, Workers workers, GroupQueues.Ranking ranking, int limit) {
        return transactions.read(tasks -> {
            WaitReasons reasons = new WaitReasons(tasks, transactions.policies(tasks), workers);
            return tasks.groups().waiting(function, ranking, limit).stream()
                    .map(group -> new GroupBacklog(
                            group.group(), group.tasks(), group.since(), reasons.ofGroup(function, group.group())))
                    .toList();
        });
    }

    /**
     * Returns the status of each of a stretch of a workflow's own steps, by position. A step that has not started, or has
     * left no record, is missing.
     */
    public NavigableMap<Integer, Status> steps(WorkflowProgress workflow, int from, int count, Workers workers) {
        StepIds ids = workflow.ids();
        int end = Math.min(
                from + count, workflow.stage().first() + workflow.stage().size());
        return transactions.read(tasks -> {
            NavigableMap<Integer, Status> steps = new TreeMap<>();
            StatusReader reader = new StatusReader(tasks, transactions.policies(tasks), workers);
            for (List<String> page = List.of(from == 0 ? ids.prefix() : ids.step(from - 1) + '~');
                    !page.isEmpty() && ids.positionOf(page.get(page.size() - 1)) < end; ) {
                page = tasks.idsAfter(page.get(page.size() - 1), ids.prefix(), TaskTable.BATCH_ROWS);
                List<String> wanted = page.stream()
                        .filter(id -> ids.positionOf(id) >= from && ids.positionOf(id) < end)
                        .toList();
                visible(tasks.find(wanted).stream())
                        .forEach(step -> steps.put(ids.positionOf(step.id()), reader.live(step)));
            }
            tasks.latestRecords(IntStream.range(from, end)
                            .filter(position -> !steps.containsKey(position))
                            .mapToObj(ids::step)
                            .toList())
                    .forEach(record -> steps.put(ids.positionOf(record.id()), new Status.Past(record)));
            return steps;
        });
    }

    private static List<StoredTask> visible(Stream<StoredTask> tasks) {
        return tasks.filter(StoredTask::isVisible).toList();
    }
}
