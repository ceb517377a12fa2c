package org.gearsloth.engine.storage;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.internal.FullQueues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.IdScan;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The stored tasks as one snapshot or transaction sees them. It decodes each row as it is read, and makes up for the
 * capabilities that a plug-in's store lacks.
 */
public final class TaskTable {
    /** How many rows, and how many bytes of tasks, one batch of work takes. */
    public static final int BATCH_ROWS = 500;

    public static final int BATCH_BYTES = 4 << 20;

    private final Snapshot store;
    private final Queues queues;
    private final FullQueues index;
    private final long now;

    public TaskTable(Snapshot store, long now) {
        this.store = store;
        this.now = now;
        queues = store.queues().orElseGet(() -> new PlainQueues(store));
        index = queues instanceof FullQueues full ? full : new PluginQueues(store, queues);
    }

    public Snapshot store() {
        return store;
    }

    public Queues queues() {
        return queues;
    }

    public FullQueues index() {
        return index;
    }

    public GroupQueues groups() {
        return index.groups();
    }

    public IdScan.Source scans() {
        return store instanceof IdScan.Source own ? own : new PluginScan(store);
    }

    public long now() {
        return now;
    }

    /** Whether the store keeps all that this release can ask of it, as the built-in ones do. */
    public boolean isBuiltIn() {
        return !(index instanceof PluginQueues);
    }

    /** The store's policies, which are of use only beside its queues. */
    public Optional<Policies> policies() {
        return queues instanceof PlainQueues ? Optional.empty() : store.policies();
    }

    /** Throws {@link BadInputException}, which names the feature, unless the store is a built-in one. */
    public void requireBuiltIn(String feature) {
        if (!isBuiltIn()) {
            throw new BadInputException(
                    feature + " needs a built-in store, since a plug-in's keeps no state for groups");
        }
    }

    /** Throws {@link BadInputException} if this store cannot keep a policy for a function. */
    public void checkPolicy(String function, Policy policy) {
        policy.checkFor(function);
        Limits limits = policy.limits();
        if (limits.fair() || limits.ordered() || limits.groupRate() != null) {
            requireBuiltIn(limits.ordered() ? "\"ordered\"" : limits.fair() ? "\"fair\"" : "\"group_rate\"");
        }
    }

    /** Sets or clears a function's policy, in a transaction. */
    public void putPolicy(String function, @Nullable Policy policy) {
        Policies stored = policies()
                .orElseThrow(() ->
                        new BadInputException("The store's adapter cannot keep policies: it lacks Policies or Queues"));
        checkPolicy(function, requireNonNullElse(policy, Policy.NONE));
        stored.put(function, policy == null ? null : policy.json());
    }

    public List<StoredTask> decode(List<Entry> entries) {
        List<StoredTask> tasks = new ArrayList<>(entries.size());
        entries.forEach(entry -> tasks.add(TaskCodec.decode(entry, now)));
        return tasks;
    }

    /** Finds rows in any state, hidden ones too. A transaction locks them. */
    public List<StoredTask> find(List<String> ids) {
        return ids.isEmpty() ? List.of() : decode(queues.find(ids));
    }

    public List<StoredTask> findByKeys(List<String> keys) {
        return keys.isEmpty() ? List.of() : decode(queues.findByKeys(keys));
    }

    /** Finds the row that a request names, which may be hidden. */
    public Optional<StoredTask> findRow(TaskRef task) {
        List<StoredTask> found = task instanceof TaskRef.ByKey byKey
                ? findByKeys(List.of(byKey.key()))
                : find(idOf(task).stream().toList());
        return found.stream().findFirst();
    }

    public Optional<StoredTask> find(TaskRef task) {
        return findRow(task).filter(StoredTask::isVisible);
    }

    public Optional<String> idOf(TaskRef task) {
        if (task instanceof TaskRef.ById byId) {
            return Optional.of(byId.id());
        }
        return task instanceof TaskRef.Legacy legacy
                ? store.upgradedId(legacy.number())
                : find(task).map(StoredTask::id);
    }

    /** Returns the ids that start with a prefix and come after another id, in order and with no lock. */
    public List<String> idsAfter(String after, String prefix, int limit) {
        return store.idsAfter(after, limit).stream()
                .filter(id -> id.startsWith(prefix))
                .toList();
    }

    /** Returns all the ids that start with a prefix, such as those of a workflow's rows. */
    public List<String> idsWithPrefix(String prefix) {
        List<String> all = new ArrayList<>();
        for (List<String> page = List.of(prefix); !page.isEmpty(); all.addAll(page)) {
            page = idsAfter(page.get(page.size() - 1), prefix, BATCH_ROWS);
        }
        return all;
    }

    /** Returns the task as it was submitted, or nothing if it is large and has ended since it was read. */
    public Optional<byte[]> json(StoredTask task) {
        byte[] json = task.content().json();
        return json != null
                ? Optional.of(json)
                : store.task(TaskCodec.encode(task).row());
    }

    /** Returns a page of the series, by id. */
    public List<StoredTask> series(String afterId, int limit) {
        return decode(queues.series(afterId, limit));
    }

    public List<Ended> records(List<String> ids) {
        return ids.isEmpty()
                ? List.of()
                : store.history().map(history -> history.find(ids)).orElse(List.of());
    }

    /** Returns the record of each of some tasks or, where one went on under other ids, the last that it has. */
    public List<Ended> latestRecords(List<String> ids) {
        List<Ended> latest = new ArrayList<>();
        Set<String> seen = new HashSet<>(ids);
        for (List<Ended> round = records(ids); !round.isEmpty(); ) {
            List<Ended> next = records(round.stream()
                    .map(RecordCodec::continuedAs)
                    .filter(id -> id != null && seen.add(id))
                    .toList());
            Set<String> followed = next.stream().map(Ended::id).collect(toSet());
            round.stream()
                    .filter(record -> !followed.contains(RecordCodec.continuedAs(record)))
                    .forEach(latest::add);
            round = next;
        }
        return latest;
    }

    public void insert(Collection<StoredTask> tasks) {
        if (!tasks.isEmpty()) {
            queues.insert(encode(tasks));
        }
    }

    public void update(Collection<StoredTask> tasks) {
        if (!tasks.isEmpty()) {
            queues.update(encode(tasks));
        }
    }

    /** Cuts a list into batches of {@link #BATCH_ROWS}. */
    public static <T> List<List<T>> batches(List<T> items) {
        List<List<T>> batches = new ArrayList<>();
        for (int from = 0; from < items.size(); from += BATCH_ROWS) {
            batches.add(items.subList(from, Math.min(items.size(), from + BATCH_ROWS)));
        }
        return batches;
    }

    private static List<Entry> encode(Collection<StoredTask> tasks) {
        List<Entry> entries = new ArrayList<>(tasks.size());
        tasks.forEach(task -> entries.add(TaskCodec.encode(task)));
        return entries;
    }
}
