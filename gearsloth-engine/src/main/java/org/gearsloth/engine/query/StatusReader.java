package org.gearsloth.engine.query;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.query.Status.Reason;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Place;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.task.internal.TaskRef;
import org.jspecify.annotations.Nullable;

/** Reads the statuses of tasks from one snapshot, and asks no question twice. */
public final class StatusReader {
    /** A series' own records, and those of its occurrences, have the same key, so the one wanted may lie deeper. */
    private static final int RECORDS_BY_KEY = 8;

    private static final int MAX_PAGES = 128;

    private final Snapshot store;
    private final Queues queues;
    private final Map<String, Policy> policies;
    private final Workers workers;
    private final long now;
    private final Map<String, Map<String, Integer>> sent = new HashMap<>();
    private @Nullable Set<String> paused;

    public StatusReader(Snapshot store, TaskTransactions books, Workers workers) {
        this.store = store;
        this.workers = workers;
        queues = PlainQueues.of(store);
        policies = books.policies(store);
        now = books.now();
    }

    /** One status for each task, in order. History is read last, so a task that ends meanwhile is not missed. */
    public List<Status> read(List<TaskRef> tasks) {
        Map<TaskRef, String> ids = new HashMap<>();
        List<String> keys = new ArrayList<>();
        for (TaskRef task : new HashSet<>(tasks)) {
            if (task instanceof TaskRef.ByKey byKey) {
                keys.add(byKey.key());
            } else {
                Rows.idOf(store, task).ifPresent(id -> ids.put(task, id));
            }
        }
        Map<String, Status> byId = new HashMap<>();
        List<String> distinct = ids.values().stream().distinct().toList();
        visible(queues.find(distinct)).forEach(entry -> byId.put(entry.id(), live(entry)));
        List<String> gone =
                distinct.stream().filter(id -> !byId.containsKey(id)).toList();
        store.history()
                .filter(history -> !gone.isEmpty())
                .ifPresent(
                        history -> history.find(gone).forEach(ended -> byId.put(ended.id(), new Status.Past(ended))));

        Map<TaskRef, Status> found = new HashMap<>();
        ids.forEach((task, id) -> found.put(task, byId.getOrDefault(id, new Status.Unknown(task))));
        visible(queues.findByKeys(keys))
                .forEach(entry ->
                        found.put(new TaskRef.ByKey(requireNonNull(entry.row().key())), live(entry)));
        for (String key : keys) {
            found.computeIfAbsent(
                    new TaskRef.ByKey(key), task -> latest(HistoryQuery.all().withKey(key), false));
        }
        return tasks.stream()
                .map(task -> found.getOrDefault(task, new Status.Unknown(task)))
                .toList();
    }

    public Status.Live live(Entry entry) {
        Phase phase = Phase.of(entry, now);
        Notes notes = Notes.of(entry);
        long at = entry.row().progress().due();
        if (!Entries.token(entry).isEmpty()) {
            // Its worker's time starts with the worker, which the store does not hear of.
            at = Math.max(now, at);
        } else if (notes.has(Note.BEHIND)) {
            at = entry.row().firstDue();
        }
        return new Status.Live(
                entry,
                phase,
                phase == Phase.WAITING ? reason(entry) : null,
                at,
                entry.marks().series() ? last(entry) : null);
    }

    private static Stream<Entry> visible(List<Entry> entries) {
        return entries.stream().filter(entry -> !Entries.isHidden(entry));
    }

    private Status.@Nullable Past last(Entry series) {
        String key = series.row().key();
        return latest(
                key == null
                        ? HistoryQuery.all().ofSeries(series.id())
                        : HistoryQuery.all().withKey(key),
                true);
    }

    private Status.@Nullable Past latest(HistoryQuery query, boolean occurrence) {
        HistoryQuery rest = query;
        for (int pages = 0; pages < MAX_PAGES && store.history().isPresent(); pages++) {
            List<Ended> page = store.history().orElseThrow().list(rest, RECORDS_BY_KEY);
            for (Ended ended : page) {
                if ((ended.series() != null) == occurrence) {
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

    private Reason reason(Entry entry) {
        String function = entry.row().function();
        paused = paused == null ? store.paused() : paused;
        if (paused.contains(function)) {
            return Reason.PAUSED;
        }
        Workers.Supply supply = workers.supply(function);
        if (supply == Workers.Supply.NONE) {
            return Reason.NO_WORKER;
        }
        Policy policy = policies.getOrDefault(function, Policy.NONE);
        boolean limited = entry.marks().place() == Place.HELD
                || Notes.of(entry).has(Note.BEHIND)
                || (policy.rate() != null && supply == Workers.Supply.FREE)
                || (policy.concurrency() > 0 && sent(function, null) >= policy.concurrency())
                || (policy.groupConcurrency() > 0
                        && entry.marks().group() != null
                        && sent(function, entry.marks().group()) >= policy.groupConcurrency());
        return limited ? Reason.LIMIT : Reason.BACKLOG;
    }

    /** The deliveries under way in a group, or in all. */
    private int sent(String function, @Nullable String group) {
        Map<String, Integer> counts = sent.computeIfAbsent(function, queues::countSent);
        return group != null
                ? counts.getOrDefault(group, 0)
                : counts.values().stream().mapToInt(Integer::intValue).sum();
    }
}
