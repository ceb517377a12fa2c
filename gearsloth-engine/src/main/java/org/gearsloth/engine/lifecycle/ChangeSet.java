package org.gearsloth.engine.lifecycle;

import static java.util.stream.Collectors.toSet;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * One transaction on the tasks. It gathers what {@link Transitions} do, lets the hooks react, and then writes it all in
 * a few statements.
 */
public final class ChangeSet {
    /** What a changed row counts toward {@link #isLarge}, beside its texts. */
    private static final int ROW_BYTES = 300;

    /** Each round of hooks can cost a round trip, and a chain of nested workflows needs one for each level. */
    private static final int MAX_HOOK_ROUNDS = 100;

    /** Bounds the memory that {@link #lockAhead} takes. */
    private static final int MAX_ROWS_AHEAD = 2 * TaskTable.BATCH_ROWS;

    private final Transaction store;
    private final TaskTable tasks;
    private final TaskTransactions source;
    private final FunctionPolicies policies;
    private final FaultTracker faults;
    private final PendingWrites writes = new PendingWrites();

    /** The new tasks as they have been parsed already, by id. */
    private final Map<String, TaskFields> parsed = new HashMap<>();

    private final Set<String> changedIds = new HashSet<>();
    private final Set<String> lockedFunctions = new HashSet<>();
    private final Map<String, Long> paces = new HashMap<>();
    private final Set<String> woken = new HashSet<>();
    private List<TaskChange> unheard = new ArrayList<>();
    private long earliest = Long.MAX_VALUE;
    private long bytes;
    private int hookRounds;
    private boolean endedRunningTask;

    ChangeSet(Transaction store, TaskTransactions source, FaultTracker faults) {
        this.store = store;
        this.source = source;
        this.faults = faults;
        tasks = new TaskTable(store, source.now());
        policies = source.policies(tasks);
    }

    public Transaction store() {
        return store;
    }

    /** The tasks as they are stored, without the changes that have not been flushed. */
    public TaskTable tasks() {
        return tasks;
    }

    public long now() {
        return tasks.now();
    }

    /** Reads the clock anew. A rate goes by this time, since the transaction may have waited long for its lock. */
    public long readClock() {
        return source.now();
    }

    public ZoneId zone() {
        return source.zone();
    }

    /** The latest due time that may be sent now. */
    public long horizon() {
        return now() + source.settings().earlyMillis();
    }

    public String newId() {
        return source.randomness().ids().apply(now());
    }

    /** When a step or a failure hook whose turn comes now falls due. */
    public long dueTime(TaskFields task) {
        return task.fields().time(source.randomness().delayStart(task.fields(), now()), zone());
    }

    /** A number that is larger than any that this process has given before. */
    public long nextTurn() {
        return source.nextTurn(now());
    }

    public FunctionPolicies policies() {
        return policies;
    }

    public Policy policy(String function) {
        return policies.of(function);
    }

    /** Parses a locked task. Throws {@link BadInputException} if it cannot be read. */
    public TaskFields fields(StoredTask task) {
        TaskFields known = parsed.get(task.id());
        return known != null ? known : TaskFields.parse(json(task));
    }

    public byte[] json(StoredTask task) {
        return tasks.json(task).orElseGet(() -> new byte[0]);
    }

    public EffectiveSettings settings(StoredTask task) {
        return settings(task, fields(task));
    }

    public EffectiveSettings settings(StoredTask task, TaskFields fields) {
        return new EffectiveSettings(fields, policy(task.function()), source.settings(), source.randomness());
    }

    /** Locks some rows, and returns them as this transaction has left them so far. */
    public List<StoredTask> find(List<String> ids) {
        return writes.find(tasks, ids);
    }

    /**
     * Locks rows that the work on a batch will {@link #find} one at a time. Each would otherwise cost a round trip, during
     * which other transactions wait for this one's locks.
     */
    public void lockAhead(Stream<String> ids) {
        writes.readAhead(tasks, ids.distinct().limit(MAX_ROWS_AHEAD).toList());
    }

    public Optional<StoredTask> find(String id) {
        return find(List.of(id)).stream().findFirst();
    }

    /** Returns a task that was read earlier in this transaction as it is by now, or nothing if its row is gone. */
    public Optional<StoredTask> current(StoredTask task) {
        return changedIds.contains(task.id()) ? find(task.id()) : Optional.of(task);
    }

    public List<StoredTask> findByKeys(List<String> keys) {
        return keys.isEmpty() ? List.of() : writes.findByKeys(tasks, keys);
    }

    /** The ids of the new rows that have not been written yet. */
    public Stream<String> pendingIds() {
        return writes.inserts().stream().map(StoredTask::id);
    }

    /** Locks functions, which guards their limits, their rates and their groups until the commit. */
    public void lockFunctions(Collection<String> functions) {
        Set<String> fresh = functions.stream().filter(lockedFunctions::add).collect(toSet());
        if (!fresh.isEmpty()) {
            tasks.policies().ifPresent(stored -> paces.putAll(stored.lock(fresh)));
        }
    }

    /** The pace of a locked function's rate. */
    public long pace(String function) {
        return paces.getOrDefault(function, 0L);
    }

    public void setPace(String function, long pace) {
        if (pace != pace(function)) {
            paces.put(function, pace);
            tasks.policies().orElseThrow().setPace(function, pace);
        }
    }

    /**
     * Works on one of a batch of tasks, so that a fault in it does not stop the others. The work gets the task as it is
     * by now, and is left out if the task is gone. A task that cannot be read fails for good.
     */
    public void forTask(StoredTask task, Consumer<StoredTask> work) {
        StoredTask current = current(task).orElse(null);
        if (current == null || faults.isSetAside(task.id())) {
            return;
        }
        String outer = faults.suspect(task.id());
        try {
            work.accept(current);
        } catch (BadInputException e) {
            Logger.warn("Task {} has failed for good, since it cannot be read: {}", task.id(), e.getMessage());
            Transitions.failBadTask(
                    this, find(task.id()).orElse(current), "The stored task cannot be read: " + e.getMessage());
        }
        if (faults.isSearching() && outer == null && hookRounds == 0) {
            flush();
        }
        faults.suspect(outer);
    }

    /** Changes what is known of a task, such as its errors, and leaves it in its state. */
    public void save(StoredTask before, StoredTask after) {
        if (!before.state().equals(after.state())) {
            throw new IllegalArgumentException("Only a transition changes a task's state");
        }
        if (!before.equals(after)) {
            update(before, after, null);
        }
    }

    /** Whether so much has gathered that further work should wait for a flush, or for another commit. */
    public boolean isLarge() {
        return bytes >= TaskTable.BATCH_BYTES || hookRounds >= MAX_HOOK_ROUNDS;
    }

    /** Keeps memory bounded during a long loop. Within a hook it does nothing, since a flush is under way. */
    public void flushIfLarge() {
        if (hookRounds == 0 && isLarge()) {
            flush();
        }
    }

    /** Lets the hooks react, and writes what has gathered. */
    public void flush() {
        while (!unheard.isEmpty()) {
            List<TaskChange> batch = unheard;
            unheard = new ArrayList<>();
            hookRounds++;
            source.hooks().forEach(hook -> hook.changed(this, batch));
        }
        writeWithoutHooks();
    }

    /**
     * Returns the new tasks that are due, which a claim can take before they are written. If stored rows have changed
     * too, everything is written, since the claim must see those changes.
     */
    public List<StoredTask> dueInserts() {
        if (writes.changesStoredRows()) {
            flush();
        }
        return writes.inserts().stream()
                .filter(task -> task.state() instanceof TaskState.Timed timed && timed.due() <= horizon())
                .toList();
    }

    /** Whether a task has ended here that a worker may still have or get. */
    public boolean hasEndedRunningTask() {
        return endedRunningTask;
    }

    /** Tells this process's runner, after the commit, to look at a function's queues. */
    public void wake(String function) {
        woken.add(function);
    }

    public Wakeup wakeup() {
        return new Wakeup(earliest, woken, woken.stream().anyMatch(policies::isLimited));
    }

    void insert(StoredTask task, @Nullable TaskFields fields) {
        writes.insert(task);
        bytes += weight(task);
        if (fields != null) {
            parsed.put(task.id(), fields);
        }
    }

    void update(StoredTask before, StoredTask after, @Nullable TaskEnd end) {
        writes.update(after);
        note(new TaskChange(before, after, end));
    }

    /** Puts another row in the place of one, for a change to its id, key or content. */
    void replace(StoredTask before, @Nullable StoredTask after, @Nullable TaskEnd end) {
        writes.delete(before.id());
        parsed.remove(before.id());
        if (after != null) {
            insert(after, null);
        }
        note(new TaskChange(before, after, end));
    }

    /** Adds a row that only keeps the place of a task which goes on under another id. */
    void insertLeftover(StoredTask leftover) {
        writes.insert(leftover);
    }

    /** Records the end of a task, which need never have had a row. */
    void record(StoredTask task, TaskEnd end) {
        endedRunningTask |= task.mayStart();
        if (source.settings().retention() != null
                && policy(task.function()).history()
                && store.history().isPresent()) {
            writes.record(task, end);
        }
    }

    /** Notes in the record that a task has already that the task goes on under another id. */
    public void linkRecord(String id, String continuedAs) {
        writes.link(id, continuedAs);
    }

    void writeWithoutHooks() {
        writes.forEachRow(this::noteArrival);
        writes.write(store, tasks);
        unheard.clear();
        parsed.clear();
        bytes = 0;
        hookRounds = 0;
    }

    private void note(TaskChange change) {
        StoredTask before = change.before();
        StoredTask after = change.after();
        unheard.add(change);
        changedIds.add(before.id());
        bytes += weight(before);
        if (before.delivery() != null
                && (after == null || after.delivery() == null)
                && policies.isLimited(before.function())) {
            wake(before.function());
        }
    }

    private void noteArrival(StoredTask task) {
        if (task.state() instanceof TaskState.Waiting) {
            wake(task.function());
        } else if (task.state() instanceof TaskState.Timed timed) {
            earliest = Math.min(earliest, timed.due());
        }
    }

    private static long weight(StoredTask task) {
        byte[] json = task.content().json();
        return (long) ROW_BYTES
                + (json == null ? 0 : json.length)
                + task.attempts().errorsJson().length();
    }
}
