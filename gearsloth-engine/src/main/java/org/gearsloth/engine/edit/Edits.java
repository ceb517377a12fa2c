package org.gearsloth.engine.edit;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskContent;
import org.gearsloth.engine.model.TaskKey;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.series.SeriesRuns;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;

/**
 * Carries out one request to cancel or reschedule. After a commit in doubt it tries until one is sure, and keeps to the
 * row that it found first, since the key may by then name another task.
 */
public final class Edits {
    private static final long DOUBT_PAUSE_NANOS = 200_000_000;

    /**
     * A cancelled task as it was.
     *
     * @param mayStart whether a worker may still have or get the task, or one of its occurrences or steps
     */
    public record Cancelled(StoredTask task, boolean mayStart) {}

    /** A bulk retry leaves out a failed task, since another with its key has succeeded. The message names that one. */
    public static final class Superseded extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Superseded(String message) {
            super(message);
        }
    }

    private record Rescheduled(StoredTask before, StoredTask after) {}

    private final TaskTransactions transactions;

    public Edits(TaskTransactions transactions) {
        this.transactions = transactions;
    }

    public Optional<Cancelled> cancel(TaskRef task) {
        return commit(
                changes -> changes.tasks().findRow(task).flatMap(row -> cancel(changes, row)),
                (changes, doubted) -> find(changes, doubted.task.id())
                        .flatMap(row -> cancel(changes, row))
                        .or(() -> Optional.of(vanished(changes, doubted))));
    }

    /** Returns the task as it is now. */
    public Optional<StoredTask> reschedule(TaskRef task, long at) {
        Function<ChangeSet, Function<StoredTask, Rescheduled>> move =
                changes -> row -> new Rescheduled(row, reschedule(changes, row, at));
        return this.<Rescheduled>commit(
                        changes -> changes.tasks().find(task).map(move.apply(changes)),
                        // Moving the task twice could run it twice, if it was sent in between.
                        (changes, doubted) -> find(changes, doubted.before.id())
                                .filter(row -> isUnmoved(row, doubted.before))
                                .map(move.apply(changes))
                                .or(() -> find(changes, doubted.after.id())
                                        .map(row -> new Rescheduled(doubted.before, row))))
                .map(Rescheduled::after);
    }

    /** Gives a series one more run, due now, and returns it. It leaves a commit in doubt to its caller. */
    public Optional<StoredTask> runSeriesNow(String id) {
        return transactions.write(changes -> find(changes, id)
                .filter(task -> task.isSeries() && task.isOpen())
                .map(series -> SeriesRuns.runNow(changes, series)));
    }

    /** Cancels those of some tasks that are still wanted, and counts them. It leaves a commit in doubt to its caller. */
    public int cancelAll(List<String> ids, Predicate<StoredTask> wanted) {
        return editAll(ids, wanted, Transitions::cancel);
    }

    /** The same for rescheduling. If one of them cannot be revived or is {@link Superseded}, it throws and none is. */
    public int rescheduleAll(List<String> ids, Predicate<StoredTask> wanted, long at) {
        return editAll(ids, wanted, (changes, task) -> {
            refuseIfKeySucceeded(changes, task);
            reschedule(changes, task, at);
        });
    }

    private int editAll(List<String> ids, Predicate<StoredTask> wanted, BiConsumer<ChangeSet, StoredTask> edit) {
        return transactions.write(changes -> {
            List<StoredTask> picked = changes.find(ids).stream()
                    .filter(task -> task.isVisible() && wanted.test(task))
                    .toList();
            picked.forEach(task -> changes.current(task).ifPresent(current -> edit.accept(changes, current)));
            return picked.size();
        });
    }

    /** {@code again} is the work to do once a commit is in doubt, and gets what that commit would have answered. */
    private <T> Optional<T> commit(
            Function<ChangeSet, Optional<T>> first, BiFunction<ChangeSet, T, Optional<T>> again) {
        AtomicReference<Optional<T>> tried = new AtomicReference<>(Optional.empty());
        for (Optional<T> doubted = Optional.empty(); ; LockSupport.parkNanos(DOUBT_PAUSE_NANOS)) {
            Optional<T> earlier = doubted;
            try {
                return transactions.write(changes -> {
                    Optional<T> answer = earlier.isEmpty() ? first.apply(changes) : again.apply(changes, earlier.get());
                    tried.set(answer.or(() -> earlier));
                    return answer;
                });
            } catch (StoreException e) {
                doubted = e.kind() == StoreException.Kind.IN_DOUBT ? requireNonNull(tried.get()) : doubted;
                if (doubted.isEmpty() || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
            }
        }
    }

    /** A task that has ended is not there to cancel, but the key that is remembered of it is freed. */
    private static Optional<Cancelled> cancel(ChangeSet changes, StoredTask row) {
        if (!row.isVisible()) {
            if (row.key() != null) {
                InsertBatch.freeKey(changes, row);
            }
            return Optional.empty();
        }
        Transitions.cancel(changes, row);
        changes.flush();
        boolean occurrencesLeft = row.isSeries() && changes.find(row.id()).isPresent();
        return Optional.of(new Cancelled(row, changes.hasEndedRunningTask() || occurrencesLeft));
    }

    /** A task that fell due during the doubt may be gone because it ran, and "scheduled" would promise otherwise. */
    private static Cancelled vanished(ChangeSet changes, Cancelled doubted) {
        return new Cancelled(
                doubted.task, doubted.mayStart || doubted.task.state().phase(changes.horizon()) == Phase.WAITING);
    }

    private static boolean isUnmoved(StoredTask row, StoredTask before) {
        return row.relations().workflow() != null
                ? row.state().equals(before.state())
                : row.times().firstDue() == before.times().firstDue();
    }

    private static StoredTask reschedule(ChangeSet changes, StoredTask task, long at) {
        if (task.state() instanceof TaskState.RunningSteps) {
            throw new BadInputException(
                    "A workflow that is running cannot be rescheduled; reschedule one of its steps, or cancel it");
        }
        TaskFields fields = runnable(changes, task);
        TaskKey key = TaskContent.of(task.id(), fields, changes.now()).key();
        boolean keyLost = key != null && task.key() == null;
        if (key != null && keyLost) {
            reclaim(changes, key.name());
        }
        if (task.relations().workflow() == null) {
            return Transitions.reschedule(changes, task, fields, at);
        }
        return Workflows.retry(
                changes, keyLost ? Transitions.changeKey(changes, task, key) : task, Math.max(at, changes.now()));
    }

    private static TaskFields runnable(ChangeSet changes, StoredTask task) {
        try {
            TaskFields fields = changes.fields(task);
            fields.checkPayload();
            // Such a row may lie in a member of a composite whose locks do not keep keys unique.
            if (task.function().isEmpty() && fields.options().key() != null) {
                throw new BadInputException("It was never accepted with its key; submit it again");
            }
            return fields;
        } catch (BadInputException e) {
            throw new BadInputException("The stored task cannot be revived. " + e.getMessage());
        }
    }

    private static void reclaim(ChangeSet changes, String key) {
        for (StoredTask holder : changes.findByKeys(List.of(key))) {
            if (holder.isOpen()) {
                throw new BadInputException("The task cannot be revived: its key now belongs to task " + holder.id());
            }
            InsertBatch.freeKey(changes, holder);
        }
    }

    /** The work of a failed task has most likely been done if another task with its key has succeeded since. */
    private static void refuseIfKeySucceeded(ChangeSet changes, StoredTask task) {
        String key = task.state() instanceof TaskState.Failed && task.key() == null
                ? runnable(changes, task).options().key()
                : null;
        if (key == null) {
            return;
        }
        HistoryQuery later = HistoryQuery.all()
                .withKey(key)
                .withOutcomes(Set.of(Ended.Outcome.SUCCEEDED))
                .endedFrom(((TaskState.Failed) task.state()).at());
        for (Ended success :
                changes.store().history().map(history -> history.list(later, 1)).orElse(List.of())) {
            throw new Superseded(
                    "Task " + success.id() + " has succeeded with its key since; to run it anyway, retry it by its id");
        }
    }

    private static Optional<StoredTask> find(ChangeSet changes, String id) {
        return changes.find(id).filter(StoredTask::isVisible);
    }
}
