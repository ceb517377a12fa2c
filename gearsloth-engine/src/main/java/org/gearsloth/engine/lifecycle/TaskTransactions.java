package org.gearsloth.engine.lifecycle;

import static java.util.Objects.requireNonNullElse;

import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.storage.PolicyCache;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Runs reads and transactions on one database's tasks. Every write goes through a {@link ChangeSet}. */
public final class TaskTransactions {
    private final Store store;
    private final StoreSettings settings;
    private final Clock clock;
    private final Randomness randomness;
    private final List<TaskHook> hooks;
    private final PolicyCache policies = new PolicyCache();
    private final AtomicLong turns = new AtomicLong();
    private final List<Consumer<Wakeup>> watchers = new CopyOnWriteArrayList<>();

    private volatile @Nullable Boolean builtIn;

    /** What some work gave, and what its commit means for a runner. */
    private record Committed<T>(T result, Wakeup wakeup) {}

    public TaskTransactions(
            Store store, StoreSettings settings, Clock clock, Randomness randomness, List<TaskHook> hooks) {
        this.store = store;
        this.settings = settings;
        this.clock = clock;
        this.randomness = randomness;
        this.hooks = hooks;
    }

    public Store store() {
        return store;
    }

    public StoreSettings settings() {
        return settings;
    }

    public long now() {
        return clock.millis();
    }

    public FunctionPolicies policies(TaskTable tasks) {
        return policies.get(tasks);
    }

    /** Whether the store is a built-in one, which is found out once. */
    public boolean isBuiltIn() {
        Boolean known = builtIn;
        if (known == null) {
            known = read(TaskTable::isBuiltIn);
            builtIn = known;
        }
        return known;
    }

    public void forgetPolicies() {
        policies.forget();
    }

    public void watch(Consumer<Wakeup> watcher) {
        watchers.add(watcher);
    }

    public <T> T read(Function<TaskTable, T> work) {
        return store.read(snapshot -> work.apply(new TaskTable(snapshot, now())));
    }

    /** Runs one transaction, and tells this process's runner what it changed. */
    public <T> T write(Function<ChangeSet, T> work) {
        return announce(commit(work, new FaultTracker()));
    }

    /**
     * Does the same for work on a batch of stored tasks, each of which it passes through {@link ChangeSet#forTask}. If
     * one of them keeps the transaction from committing, that task fails for good, and the work runs again without it.
     */
    public <T> T writeBatch(Function<ChangeSet, T> work) {
        return announce(commitAroundBadTasks(work));
    }

    /** Like {@link #writeBatch}, for the runner's own work, of which it need not be told. */
    public <T> T writeBatchQuietly(Function<ChangeSet, T> work) {
        return commitAroundBadTasks(work).result;
    }

    ZoneId zone() {
        return clock.getZone();
    }

    Randomness randomness() {
        return randomness;
    }

    List<TaskHook> hooks() {
        return hooks;
    }

    long nextTurn(long now) {
        return turns.updateAndGet(last -> Math.max(last + 1, now * 1000));
    }

    private <T> Committed<T> commit(Function<ChangeSet, T> work, FaultTracker faults) {
        return store.write(transaction -> {
            faults.suspect(null);
            ChangeSet changes = new ChangeSet(transaction, this, faults);
            T result = work.apply(changes);
            changes.flush();
            return new Committed<>(result, changes.wakeup());
        });
    }

    private <T> Committed<T> commitAroundBadTasks(Function<ChangeSet, T> work) {
        FaultTracker faults = new FaultTracker();
        while (true) {
            try {
                return commit(work, faults);
            } catch (RuntimeException e) {
                String suspect = faults.suspect(null);
                if (isOutage(e) || (faults.isSearching() && suspect == null)) {
                    throw e;
                }
                if (faults.isSearching() && suspect != null) {
                    failBadTask(suspect, e);
                    faults.setAside(suspect);
                }
                faults.startSearching();
            }
        }
    }

    private void failBadTask(String id, RuntimeException cause) {
        Logger.error(cause, "Task {} has failed for good, since it kept other tasks from being committed", id);
        String error = "The stored task cannot be handled: " + requireNonNullElse(cause.getMessage(), cause.toString());
        try {
            write(changes -> fail(changes, id, task -> Transitions.failBadTask(changes, task, error)));
        } catch (RuntimeException again) {
            if (isOutage(again)) {
                throw again;
            }
            // The task's record, or a hook, may be what fails.
            write(changes -> fail(changes, id, task -> Transitions.failWithoutHooks(changes, task, error)));
        }
    }

    private static boolean fail(ChangeSet changes, String id, Consumer<StoredTask> transition) {
        changes.find(id).ifPresent(transition);
        return true;
    }

    private static boolean isOutage(RuntimeException e) {
        return e instanceof StoreException failure && failure.kind() != StoreException.Kind.REJECTED;
    }

    private <T> T announce(Committed<T> committed) {
        if (!committed.wakeup.isEmpty()) {
            watchers.forEach(watcher -> watcher.accept(committed.wakeup));
        }
        return committed.result;
    }
}
