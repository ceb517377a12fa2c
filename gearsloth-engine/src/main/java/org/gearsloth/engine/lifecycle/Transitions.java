package org.gearsloth.engine.lifecycle;

import static java.util.Objects.requireNonNull;

import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.Attempts.Last;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskContent;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.engine.model.TaskKey;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;

/**
 * Every change of a task's state, in the order of a task's life. The other packages decide which transition applies;
 * what follows from one for a group, a series or a workflow is left to the {@linkplain TaskHook hooks}.
 */
public final class Transitions {
    private static final String TIMED_OUT = "No result within runner_retry_timeout";

    /** A workflow whose import was interrupted, and is not repeated, goes on after this long. */
    private static final long IMPORT_PATIENCE_MILLIS = 3_600_000;

    private Transitions() {}

    // On the way in

    /** Stores a new task. {@code fields} spares a claim in the same commit from parsing it again. */
    public static void submit(ChangeSet changes, StoredTask task, @Nullable TaskFields fields) {
        changes.insert(task, fields);
    }

    /** Stores a new task that is due straight in its function's queue, behind a backlog. */
    public static StoredTask submitToQueue(ChangeSet changes, StoredTask task, TaskFields fields) {
        StoredTask waiting = task.in(new TaskState.Waiting(
                task.place(), changes.settings(task, fields).expires(task)));
        // This commit does not read the task again, so its parsed fields need not stay in memory.
        changes.insert(waiting, null);
        return waiting;
    }

    /** Writes a new task so that it can travel to a second server, but can neither run nor take its key yet. */
    public static void stage(ChangeSet changes, StoredTask task) {
        changes.insert(
                task.with(task.content().withKey(null)).with(Relations.NONE).in(new TaskState.Staged(changes.now())),
                null);
    }

    /** A staged task was never confirmed. It may have been refused, so it gets no record and calls no hook. */
    public static void failUnconfirmed(ChangeSet changes, StoredTask staged, String error) {
        move(changes, staged, failed(changes, staged, error));
    }

    /**
     * Returns a task of a backup as it is to be stored. A backup of a store in use holds a workflow and its steps from
     * different moments, so the workflow checks its steps. The import starts that check when it is done, since a runner
     * would take the steps that are still to come for lost. A group's queue is left for a runner to build again.
     */
    public static StoredTask imported(StoredTask task, long now) {
        WorkflowProgress workflow = task.relations().workflow();
        if (task.state() instanceof TaskState.WaitingInGroup queued) {
            return task.in(new TaskState.Waiting(task.place(), queued.expires()));
        } else if (workflow == null || !task.isVisible()) {
            return task;
        }
        WorkflowProgress.Mode mode =
                workflow.mode() == WorkflowProgress.Mode.RETRY ? workflow.mode() : WorkflowProgress.Mode.VERIFY;
        return task.isOpen()
                ? task.with(task.relations().withWorkflow(workflow.startingOver(mode)))
                        .in(new TaskState.RunningSteps(now + IMPORT_PATIENCE_MILLIS))
                : task.with(task.relations().withWorkflow(workflow.in(mode)));
    }

    /** Stores an occurrence that must wait for the end of an earlier one. */
    public static void submitBlocked(ChangeSet changes, StoredTask occurrence, String earlierRun) {
        changes.insert(occurrence.in(new TaskState.Blocked(earlierRun)), null);
    }

    public static StoredTask unblock(ChangeSet changes, StoredTask occurrence) {
        return move(
                changes,
                occurrence,
                occurrence.in(new TaskState.Scheduled(occurrence.times().fellDue())));
    }

    /** Puts a series on the timeline at its next time. {@code updated} is the series with what else has changed. */
    public static void scheduleNext(ChangeSet changes, StoredTask series, StoredTask updated, long due) {
        move(changes, series, dueAt(updated, due));
    }

    /** Returns a task that has not been stored yet, with another due time. */
    public static StoredTask dueAt(StoredTask task, long due) {
        return task.in(new TaskState.Scheduled(due))
                .with(new DueTimes(task.times().firstDue(), due, due));
    }

    // Due

    /** Makes a due task wait in its function's queue. It costs no write if the task is there already. */
    public static void queue(ChangeSet changes, StoredTask task, EffectiveSettings settings) {
        moveIfDifferent(changes, task, new TaskState.Waiting(task.place(), settings.expires(task)));
    }

    public static void queueInGroup(ChangeSet changes, StoredTask task, long place, EffectiveSettings settings) {
        moveIfDifferent(changes, task, new TaskState.WaitingInGroup(place, settings.expires(task)));
    }

    /** Starts a delivery. The token is empty for a lease. */
    public static StoredTask send(ChangeSet changes, StoredTask task, EffectiveSettings settings, String token) {
        Attempts attempts = task.attempts();
        long timeout = settings.timeoutMillis(attempts.deliveries());
        int remaining = settings.remaining(attempts);
        CurrentDelivery delivery = new CurrentDelivery(
                token, DueTimes.later(changes.horizon(), timeout), timeout, remaining == 0 || remaining == 1, 0, null);
        return move(changes, task, task.in(new TaskState.Running(delivery)).with(attempts.plusDelivery(changes.now())));
    }

    // Running

    /** Notes news of the delivery that is under way. */
    public static void updateDelivery(ChangeSet changes, StoredTask task, CurrentDelivery delivery) {
        moveIfDifferent(
                changes,
                task,
                task.state() instanceof TaskState.Leftover leftover
                        ? new TaskState.Leftover(delivery, leftover.until())
                        : new TaskState.Running(delivery));
    }

    /** A controller that was taken for gone has asked for more time, so the task is not sent again before then. */
    public static void renewLease(ChangeSet changes, StoredTask task, long deadline) {
        move(
                changes,
                task,
                task.in(
                        task.attempts().last() == Last.FAILED
                                ? new TaskState.Retrying(deadline)
                                : new TaskState.Running(new CurrentDelivery("", deadline, 0, false, 0, null))));
    }

    /** Without a retry delay the task waits {@code waitMillis}, or until its delivery's deadline if that is -1. */
    public static void failDelivery(ChangeSet changes, StoredTask task, String error, long waitMillis) {
        CurrentDelivery delivery = requireNonNull(task.delivery());
        if (delivery.last()) {
            failForGood(changes, task, error);
            return;
        }
        long wait = changes.settings(task)
                .retryDelayMillis(task.attempts().deliveries() - 1)
                .orElse(waitMillis);
        long due = wait < 0 ? delivery.deadline() : DueTimes.later(changes.horizon(), wait);
        sendAgain(changes, task, task.attempts().withError(error, changes.now()).withLast(Last.FAILED), due);
    }

    /** The lease of a standalone controller has ended with no word from it. */
    public static void endLease(ChangeSet changes, StoredTask task) {
        CurrentDelivery lease = requireNonNull(task.delivery());
        if (lease.last()) {
            failForGood(changes, task, TIMED_OUT);
        } else {
            move(
                    changes,
                    task,
                    task.in(new TaskState.Retrying(lease.deadline()))
                            .with(task.attempts().withLast(Last.LOST)));
        }
    }

    /** The worker wants the task again later. The delivery does not count. */
    public static void snooze(ChangeSet changes, StoredTask task, long millis) {
        Attempts attempts = task.attempts().minusDelivery().withLast(Last.NONE);
        if (millis > 0) {
            sendAgain(changes, task, attempts, DueTimes.later(changes.horizon(), millis));
        } else {
            // The task goes to the back, or it could keep the others from their turn.
            queueAgain(changes, task, attempts, changes.now());
        }
    }

    /** No worker has the task or can get it. The delivery does not count. */
    public static void takeBack(ChangeSet changes, StoredTask task, long waitMillis) {
        Attempts attempts = task.attempts().minusDelivery();
        if (attempts.last() != Last.FAILED) {
            attempts = attempts.withLast(attempts.deliveries() == 0 || waitMillis > 0 ? Last.NONE : Last.LOST);
        }
        if (waitMillis > 0) {
            sendAgain(changes, task, attempts, DueTimes.later(changes.horizon(), waitMillis));
        } else {
            queueAgain(changes, task, attempts, task.times().fellDue());
        }
    }

    /** The delivery has vanished with a job server or a role. It does not count, though it may have run. */
    public static void loseDelivery(ChangeSet changes, StoredTask task) {
        queueAgain(
                changes,
                task,
                task.attempts().minusDelivery().withLast(Last.LOST),
                task.times().fellDue());
    }

    /** Starts a workflow, or notes how far it has come. {@code updated} is the task with its new progress. */
    public static StoredTask runSteps(ChangeSet changes, StoredTask task, StoredTask updated, long checkAt) {
        return move(changes, task, updated.in(new TaskState.RunningSteps(checkAt)));
    }

    /** Keeps a worker's result in a hidden row, for a workflow. */
    public static void saveResult(ChangeSet changes, String id, byte[] result) {
        DueTimes times = new DueTimes(changes.now(), changes.now(), changes.now());
        changes.insert(
                new StoredTask(
                        TaskContent.ofBytes(id, "", result),
                        new TaskState.SavedResult(),
                        times,
                        Attempts.none(0),
                        Relations.NONE),
                null);
    }

    // The end

    /** {@code token} is that of the delivery which succeeded. It may be an earlier one, while another is under way. */
    public static void succeed(ChangeSet changes, StoredTask task, String token, TaskEnd success) {
        end(changes, task, success, !token.isEmpty() && !token.equals(task.token()));
    }

    public static void expire(ChangeSet changes, StoredTask task) {
        end(changes, task, TaskEnd.of(Outcome.EXPIRED), true);
    }

    /** An occurrence gives way to the next. */
    public static void skip(ChangeSet changes, StoredTask occurrence) {
        end(changes, occurrence, TaskEnd.of(Outcome.SKIPPED), true);
    }

    /** An occurrence is recorded as skipped without ever being stored. */
    public static void skipUnstored(ChangeSet changes, StoredTask occurrence) {
        changes.record(occurrence, TaskEnd.of(Outcome.SKIPPED));
    }

    /** Cancels a task, or purges one that has failed. */
    public static void cancel(ChangeSet changes, StoredTask task) {
        end(changes, task, TaskEnd.of(Outcome.CANCELLED), true);
    }

    /** Ends a task whose key another has taken. */
    public static void replace(ChangeSet changes, StoredTask task, String replacement) {
        end(changes, task, TaskEnd.continuedAs(replacement), true);
    }

    public static void failForGood(ChangeSet changes, StoredTask task, @Nullable String error) {
        StoredTask failed = failed(changes, task, error);
        changes.record(failed, TaskEnd.of(Outcome.FAILED));
        changes.update(task, failed, TaskEnd.of(Outcome.FAILED));
    }

    /** Takes a row that cannot be worked with out of the way. A hidden one is no task, and is removed. */
    static void failBadTask(ChangeSet changes, StoredTask task, String error) {
        if (task.isOpen()) {
            failForGood(changes, task, error);
        } else if (!task.isVisible()) {
            remove(changes, task);
        }
    }

    static void failWithoutHooks(ChangeSet changes, StoredTask task, String error) {
        changes.update(task, failed(changes, task, error), null);
        changes.writeWithoutHooks();
    }

    // After the end

    /**
     * Gives a task a new time and all its deliveries back. A task that has been sent goes on under a new id, so that a
     * late report of the earlier delivery cannot end it.
     */
    public static StoredTask reschedule(ChangeSet changes, StoredTask task, TaskFields fields, long at) {
        boolean sent = task.attempts().wasSent();
        String id = !sent
                ? task.id()
                : task.relations().owner() == null ? changes.newId() : StepIds.again(task.id(), changes.newId());
        StoredTask fresh = StoredTask.submitted(id, fields, at, changes.now());
        StoredTask next = fresh.with(timesAfterRetry(task, fresh.times()))
                .with(task.attempts()
                        .restarted(fields.maxDeliveries())
                        .withDeliveries(task.isSeries() ? task.attempts().deliveries() : 0))
                .with(new Relations(task.relations().owner(), restartedSeries(task, fresh), null));
        TaskEnd end = sent ? TaskEnd.continuedAs(id) : null;
        if (end != null) {
            recordEnd(changes, task, end);
        }
        changes.replace(task, next, end);
        CurrentDelivery delivery = countedDelivery(changes, task);
        if (delivery != null) {
            changes.insertLeftover(leftover(task, null, delivery, 0));
        }
        return next;
    }

    /** Takes the key from a task that has failed or ended, or gives it back. The row is written anew. */
    public static StoredTask changeKey(ChangeSet changes, StoredTask task, @Nullable TaskKey key) {
        StoredTask changed = task.with(task.content().withKey(key).withJson(changes.json(task)));
        changes.replace(task, changed, null);
        return changed;
    }

    /** A leftover's controller has reported, so the row no longer holds a place under a limit. */
    public static void releasePlace(ChangeSet changes, StoredTask task) {
        long until = ((TaskState.Leftover) task.state()).until();
        if (until == 0) {
            remove(changes, task);
        } else {
            move(changes, task, task.in(new TaskState.Leftover(null, until)));
        }
    }

    /** Removes a row and leaves no record: a hidden row that has served, or a series that has had its last time. */
    public static void remove(ChangeSet changes, StoredTask task) {
        changes.replace(task, null, null);
    }

    private static void end(ChangeSet changes, StoredTask task, TaskEnd end, boolean workerMayHaveIt) {
        recordEnd(changes, task, end);
        boolean cancelled = end.outcome() == Outcome.CANCELLED;
        TaskKey key = task.content().key();
        TaskKey remembered = key != null && key.rememberMillis() > 0 && !cancelled ? key : null;
        boolean hasChildren = cancelled && (task.isSeries() || task.relations().workflow() != null);
        CurrentDelivery delivery = workerMayHaveIt ? countedDelivery(changes, task) : null;
        StoredTask after = null;
        if (hasChildren) {
            after = leftover(task, null, null, changes.now())
                    .with(task.relations().withOwner(null));
        } else if (remembered != null || delivery != null) {
            after = leftover(
                    task,
                    remembered,
                    delivery,
                    remembered == null ? 0 : DueTimes.later(changes.now(), remembered.rememberMillis()));
        }
        changes.replace(task, after, end);
    }

    /** A task that has failed for good has its record already, unless it succeeds after all. */
    private static void recordEnd(ChangeSet changes, StoredTask task, TaskEnd end) {
        if (task.isOpen() || end.outcome() == Outcome.SUCCEEDED) {
            changes.record(task, end);
        } else if (end.continuedAs() != null) {
            changes.linkRecord(task.id(), end.continuedAs());
        }
    }

    /** Returns the delivery that must go on counting under a limit, since a worker may have it. */
    private static @Nullable CurrentDelivery countedDelivery(ChangeSet changes, StoredTask task) {
        return !task.token().isEmpty() && changes.policy(task.function()).hasLimits() ? task.delivery() : null;
    }

    private static StoredTask leftover(
            StoredTask task, @Nullable TaskKey key, @Nullable CurrentDelivery delivery, long until) {
        return new StoredTask(
                task.content().withKey(key).withJson(new byte[0]),
                new TaskState.Leftover(delivery, until),
                task.times(),
                task.attempts(),
                Relations.NONE);
    }

    private static StoredTask failed(ChangeSet changes, StoredTask task, @Nullable String error) {
        return (error == null ? task : task.withError(error, changes.now())).in(new TaskState.Failed(changes.now()));
    }

    private static void sendAgain(ChangeSet changes, StoredTask task, Attempts attempts, long due) {
        TaskState state = attempts.last() == Last.FAILED ? new TaskState.Retrying(due) : new TaskState.Scheduled(due);
        expireIfOver(changes, move(changes, task, task.in(state).with(attempts)), changes.settings(task), due);
    }

    private static void queueAgain(ChangeSet changes, StoredTask task, Attempts attempts, long place) {
        EffectiveSettings settings = changes.settings(task);
        StoredTask waiting =
                task.in(new TaskState.Waiting(place, settings.expires(task))).with(attempts);
        expireIfOver(changes, move(changes, task, waiting), settings, changes.now());
    }

    private static void expireIfOver(ChangeSet changes, StoredTask task, EffectiveSettings settings, long nextTry) {
        if (settings.isExpired(task, nextTry)) {
            expire(changes, task);
        }
    }

    /** The new id would sort behind the tasks of the same millisecond, so the place in an ordered group is one earlier. */
    private static DueTimes timesAfterRetry(StoredTask task, DueTimes fresh) {
        DueTimes was = task.times();
        if (was.order() != was.fellDue()) {
            return new DueTimes(fresh.firstDue(), fresh.fellDue(), was.order());
        }
        return task.attempts().wasSent() ? new DueTimes(fresh.firstDue(), fresh.fellDue(), was.order() - 1) : fresh;
    }

    private static @Nullable SeriesProgress restartedSeries(StoredTask task, StoredTask fresh) {
        SeriesProgress was = task.relations().series();
        return was == null ? fresh.relations().series() : was.withFired(SeriesProgress.NEW.fired());
    }

    private static void moveIfDifferent(ChangeSet changes, StoredTask task, TaskState state) {
        if (!task.state().equals(state)) {
            move(changes, task, task.in(state));
        }
    }

    private static StoredTask move(ChangeSet changes, StoredTask before, StoredTask after) {
        changes.update(before, after, null);
        return after;
    }
}
