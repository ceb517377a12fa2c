package org.gearsloth.engine.query;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.task.internal.TaskRef;
import org.jspecify.annotations.Nullable;

/** Reads the statuses of tasks from one snapshot. */
public final class StatusReader {
    /** A series' own records, and those of its occurrences, have the same key, so the one wanted may lie deeper. */
    private static final int RECORDS_BY_KEY = 8;

    private static final int MAX_PAGES = 128;

    private final TaskTable tasks;
    private final Workers workers;
    private final WaitReasons reasons;

    public StatusReader(TaskTable tasks, FunctionPolicies policies, Workers workers) {
        this.tasks = tasks;
        this.workers = workers;
        reasons = new WaitReasons(tasks, policies, workers);
    }

    /** One status for each task, in order. History is read last, so a task that ends meanwhile is not missed. */
    public List<Status> read(List<TaskRef> wanted) {
        Map<TaskRef, String> ids = new HashMap<>();
        List<String> keys = new ArrayList<>();
        for (TaskRef task : new HashSet<>(wanted)) {
            if (task instanceof TaskRef.ByKey byKey) {
                keys.add(byKey.key());
            } else {
                tasks.idOf(task).ifPresent(id -> ids.put(task, id));
            }
        }
        Map<String, Status> byId = new HashMap<>();
        List<String> distinct = ids.values().stream().distinct().toList();
        tasks.find(distinct).stream().filter(StoredTask::isVisible).forEach(task -> byId.put(task.id(), live(task)));
        tasks.records(distinct.stream().filter(id -> !byId.containsKey(id)).toList())
                .forEach(ended -> byId.put(ended.id(), new Status.Past(ended)));

        Map<TaskRef, Status> found = new HashMap<>();
        ids.forEach((task, id) -> found.put(task, byId.getOrDefault(id, new Status.Unknown(task))));
        tasks.findByKeys(keys).stream()
                .filter(StoredTask::isVisible)
                .forEach(task -> found.put(new TaskRef.ByKey(requireNonNull(task.key())), live(task)));
        for (String key : keys) {
            found.computeIfAbsent(
                    new TaskRef.ByKey(key),
                    task -> latest(
                            HistoryQuery.all().withKey(key),
                            past -> past.ended().series() == null));
        }
        return wanted.stream()
                .map(task -> found.getOrDefault(task, new Status.Unknown(task)))
                .toList();
    }

    public Status.Live live(StoredTask task) {
        Status.Live plain = Status.Live.of(task, tasks.now());
        if (task.delivery() != null && workers.hasQueued(task.id())) {
            return new Status.Live(
                    task, Phase.WAITING, plain.state(), task.times().fellDue(), reasons.ofUnlimited(task), null);
        }
        return new Status.Live(
                task,
                plain.phase(),
                plain.state(),
                plain.at(),
                plain.phase() == Phase.WAITING ? reasons.of(task) : null,
                task.isSeries() ? lastRun(task) : null);
    }

    /** A run that was rescheduled before it ended has not ended yet. */
    private Status.@Nullable Past lastRun(StoredTask series) {
        String key = series.key();
        return latest(
                key == null
                        ? HistoryQuery.all().ofSeries(series.id())
                        : HistoryQuery.all().withKey(key),
                past -> past.ended().series() != null
                        && (past.phase() != Phase.CANCELLED || past.continuedAs() == null));
    }

    private Status.@Nullable Past latest(HistoryQuery query, Predicate<Status.Past> wanted) {
        History history = tasks.store().history().orElse(null);
        HistoryQuery rest = query;
        for (int pages = 0; pages < MAX_PAGES && history != null; pages++) {
            List<Ended> page = history.list(rest, RECORDS_BY_KEY);
            for (Ended ended : page) {
                if (wanted.test(new Status.Past(ended))) {
                    return new Status.Past(ended);
                }
                rest = query.before(ended.finishedAt(), ended.id());
            }
            if (page.size() < RECORDS_BY_KEY) {
                break;
            }
        }
        return null;
    }
}
