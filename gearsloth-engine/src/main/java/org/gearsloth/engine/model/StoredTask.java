package org.gearsloth.engine.model;

import static java.util.Objects.requireNonNullElse;

import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;

/**
 * A task as the engine works with it, decoded from its row. Times are epoch milliseconds. Only {@code Transitions}
 * gives a task another state.
 */
public record StoredTask(TaskContent content, TaskState state, DueTimes times, Attempts attempts, Relations relations) {
    /** A task that has just been submitted, and whose {@code at} may be past. */
    public static StoredTask submitted(String id, TaskFields fields, long at, long now) {
        long due = Math.max(at, now);
        return new StoredTask(
                TaskContent.of(id, fields, now),
                new TaskState.Scheduled(due),
                new DueTimes(at, due, due),
                Attempts.none(fields.maxDeliveries()),
                fields.options().recurrence() == null ? Relations.NONE : Relations.NONE.withSeries(SeriesProgress.NEW));
    }

    /** Something that should have been a task, kept as a failed one with the reason why it is none. */
    public static StoredTask unreadable(String id, byte[] text, String reason, long now) {
        return new StoredTask(
                TaskContent.ofBytes(id, "", text),
                new TaskState.Failed(now),
                new DueTimes(now, now, now),
                Attempts.none(0).withError(reason, now),
                Relations.NONE);
    }

    public String id() {
        return content.id();
    }

    public String function() {
        return content.function();
    }

    public @Nullable String key() {
        TaskKey key = content.key();
        return key == null ? null : key.name();
    }

    /** Its group, or the empty text, since the tasks without a group take their turns as one. */
    public String group() {
        return requireNonNullElse(content.group(), "");
    }

    public boolean isSeries() {
        return relations.series() != null;
    }

    /** Whether it may still run. */
    public boolean isOpen() {
        return isVisible() && !(state instanceof TaskState.Failed);
    }

    /** Whether the row is a task at all, to anyone who asks. */
    public boolean isVisible() {
        return !(state instanceof TaskState.Hidden);
    }

    /** Whether a submit with its key is answered with its id. */
    public boolean holdsKey(long now) {
        TaskKey key = content.key();
        if (key != null && state instanceof TaskState.Failed failed) {
            return key.rememberMillis() > 0 && now < failed.at() + key.rememberMillis();
        }
        return key != null && (state instanceof TaskState.Leftover leftover ? now < leftover.until() : isOpen());
    }

    /** The delivery that is under way, which can outlast the task itself. */
    public @Nullable CurrentDelivery delivery() {
        if (state instanceof TaskState.Running running) {
            return running.delivery();
        }
        return state instanceof TaskState.Leftover leftover ? leftover.delivery() : null;
    }

    /** The token of the delivery that a built-in controller has, or the empty text. */
    public String token() {
        CurrentDelivery delivery = delivery();
        return delivery == null ? "" : delivery.token();
    }

    /** Whether a worker may have the task or get it, even if it were cancelled now. */
    public boolean mayStart() {
        return state instanceof TaskState.Running
                || state instanceof TaskState.RunningSteps
                || (isOpen() && attempts.last() == Attempts.Last.LOST);
    }

    /** The task's place in its function's queue, whether or not it is there yet. */
    public long place() {
        return state instanceof TaskState.Waiting waiting ? waiting.place() : times.fellDue();
    }

    public StoredTask in(TaskState value) {
        return new StoredTask(content, value, times, attempts, relations);
    }

    public StoredTask with(TaskContent value) {
        return new StoredTask(value, state, times, attempts, relations);
    }

    public StoredTask with(DueTimes value) {
        return new StoredTask(content, state, value, attempts, relations);
    }

    public StoredTask with(Attempts value) {
        return new StoredTask(content, state, times, value, relations);
    }

    public StoredTask with(Relations value) {
        return new StoredTask(content, state, times, attempts, value);
    }

    public StoredTask withError(String error, long now) {
        return with(attempts.withError(error, now));
    }
}
