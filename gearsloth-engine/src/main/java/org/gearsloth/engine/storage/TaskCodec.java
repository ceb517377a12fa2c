package org.gearsloth.engine.storage;

import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskContent;
import org.gearsloth.engine.model.TaskKey;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.internal.Notes;
import org.gearsloth.store.internal.Notes.Note;
import org.gearsloth.task.internal.time.Dates;

/**
 * Translates between the model and the values of the released store SPI, in which adapters and exports hold a task. No
 * other class of the engine reads {@link State}, {@link Place} or notes to learn a task's state.
 *
 * <pre>
 * Scheduled       TIMELINE  SCHEDULED
 * Retrying        TIMELINE  RUNNING
 * Blocked         TIMELINE  SCHEDULED, due NEVER
 * Waiting         WAITING   SCHEDULED, or RUNNING after a delivery that failed or was lost
 * WaitingInGroup  HELD      the same
 * Running         SENT      RUNNING, with a token or a lease
 * RunningSteps    SENT      RUNNING, with neither
 * Failed          TIMELINE  DISABLED
 * Hidden states   TIMELINE  STAGED; a Leftover with a delivery is SENT
 * </pre>
 *
 * <p>It also reads what releases 1.0 and 1.1 wrote, which kept leases on the timeline and a last delivery as disabled.
 */
public final class TaskCodec {
    /** The due time of a row that never falls due by itself. It is past the last time that a task can ask for. */
    public static final long NEVER = Dates.MAX_MILLIS + 1;

    private TaskCodec() {}

    public static StoredTask decode(Entry entry, long now) {
        Row row = entry.row();
        Marks marks = entry.marks();
        Progress progress = row.progress();
        Notes notes = Notes.of(marks.notes());
        TaskKey key = row.key() == null
                ? null
                : new TaskKey(row.key(), notes.number(Note.REMEMBER, 0), notes.number(Note.LATEST_DUE, 0));
        String group = "".equals(marks.group()) ? null : marks.group();
        Relations relations = RelationNotes.read(row.id(), marks.series(), notes);
        Attempts.Last last = last(entry, notes);
        TaskState state = state(entry, notes, last, now);
        long fellDue =
                notes.number(Note.FELL_DUE, assumedFellDue(row.firstDue(), progress.firstRun(), progress.due(), state));
        return new StoredTask(
                new TaskContent(row.id(), row.function(), key, group, marks.priority(), row.size(), row.task()),
                state,
                new DueTimes(row.firstDue(), fellDue, notes.number(Note.ORDER, fellDue)),
                new Attempts(
                        progress.deliveries(),
                        progress.remaining(),
                        progress.firstRun(),
                        last,
                        progress.lastError(),
                        notes.get(Note.ERRORS)),
                relations);
    }

    public static Entry encode(StoredTask task) {
        TaskContent content = task.content();
        TaskState state = task.state();
        Attempts attempts = task.attempts();
        Place place = place(task);
        long due = due(task);
        Progress progress = new Progress(
                coarseState(task),
                state instanceof TaskState.Queued,
                due,
                attempts.firstRun(),
                attempts.deliveries(),
                attempts.remaining(),
                attempts.lastError());
        Marks marks = new Marks(
                place,
                content.priority(),
                place == Place.HELD ? task.group() : content.group(),
                state instanceof TaskState.Queued queued ? queued.expires() : 0,
                task.isSeries(),
                notes(task, due));
        return new Entry(
                new Row(
                        content.id(),
                        content.function(),
                        task.key(),
                        task.times().firstDue(),
                        content.size(),
                        content.json(),
                        progress),
                marks);
    }

    /** The value of the row's {@code state}. */
    public static State coarseState(StoredTask task) {
        TaskState state = task.state();
        if (state instanceof TaskState.Hidden) {
            return State.STAGED;
        }
        if (state instanceof TaskState.Failed) {
            return State.DISABLED;
        }
        boolean unsent = state instanceof TaskState.Scheduled
                || state instanceof TaskState.Blocked
                || (state instanceof TaskState.Queued && task.attempts().last() == Attempts.Last.NONE);
        return unsent ? State.SCHEDULED : State.RUNNING;
    }

    /** The value of the row's {@code due}, by which lists are ordered. */
    public static long due(StoredTask task) {
        TaskState state = task.state();
        CurrentDelivery delivery = task.delivery();
        if (delivery != null) {
            return delivery.deadline();
        } else if (state instanceof TaskState.Timed timed) {
            return timed.due();
        } else if (state instanceof TaskState.Queued queued) {
            return queued.place();
        } else if (state instanceof TaskState.RunningSteps steps) {
            return steps.checkAt();
        } else if (state instanceof TaskState.Failed failed) {
            return failed.at();
        } else if (state instanceof TaskState.Staged staged) {
            return staged.at();
        }
        return state instanceof TaskState.Leftover leftover ? leftover.until() : NEVER;
    }

    private static Place place(StoredTask task) {
        TaskState state = task.state();
        if (task.delivery() != null || state instanceof TaskState.RunningSteps) {
            return Place.SENT;
        }
        if (state instanceof TaskState.Queued) {
            return state instanceof TaskState.Waiting ? Place.WAITING : Place.HELD;
        }
        return Place.TIMELINE;
    }

    private static String notes(StoredTask task, long due) {
        TaskState state = task.state();
        Attempts attempts = task.attempts();
        DueTimes times = task.times();
        Notes.Writer notes = new Notes.Writer();
        CurrentDelivery delivery = task.delivery();
        if (delivery != null) {
            write(delivery, notes);
        }
        if (state instanceof TaskState.Blocked blocked) {
            notes.put(Note.BEHIND, blocked.earlierRun());
        } else if (state instanceof TaskState.Failed failed) {
            notes.put(Note.FAILED_AT, Long.toString(failed.at()));
        } else if (state instanceof TaskState.Leftover leftover) {
            notes.put(Note.LEFTOVER, Long.toString(leftover.until()));
        }
        notes.flag(Note.SAVED_RESULT, state instanceof TaskState.SavedResult);
        if (attempts.last() == Attempts.Last.FAILED) {
            notes.put(Note.FAILED_DELIVERY, Integer.toString(attempts.deliveries() - (delivery == null ? 0 : 1)));
        }
        notes.put(Note.FELL_DUE, times.fellDue(), assumedFellDue(times.firstDue(), attempts.firstRun(), due, state));
        notes.put(Note.ORDER, times.order(), times.fellDue());
        TaskKey key = task.content().key();
        if (key != null) {
            notes.put(Note.REMEMBER, key.rememberMillis(), 0).put(Note.LATEST_DUE, key.latestDue(), 0);
        }
        RelationNotes.write(task.id(), task.relations(), notes);
        return notes.put(Note.ERRORS, attempts.errorsJson()).text();
    }

    private static void write(CurrentDelivery delivery, Notes.Writer notes) {
        CurrentDelivery.Work work = delivery.work();
        notes.put(Note.TOKEN, delivery.token())
                .flag(Note.LEASE, delivery.isLease())
                .put(Note.TIMEOUT, delivery.timeoutMillis(), 0)
                .flag(Note.LAST_DELIVERY, delivery.last())
                .put(Note.DOUBTED, delivery.doubtedAt(), 0)
                .flag(Note.STARTED, work != null);
        if (work != null && !work.equals(CurrentDelivery.Work.STARTED)) {
            notes.put(Note.WORK_DONE, work.done() + " " + work.total());
        }
    }

    private static TaskState state(Entry entry, Notes notes, Attempts.Last last, long now) {
        Progress progress = entry.row().progress();
        Place place = entry.marks().place();
        long due = progress.due();
        if (progress.state() == State.STAGED) {
            return hiddenState(entry, notes);
        }
        if (place == Place.SENT) {
            return notes.has(Note.WORKFLOW)
                    ? new TaskState.RunningSteps(due)
                    : new TaskState.Running(delivery(progress, notes));
        }
        if (progress.state() == State.DISABLED) {
            boolean lastDeliveryOfRelease1 = progress.deliveries() > 0 && progress.lastError() == null && due > now;
            return lastDeliveryOfRelease1
                    ? new TaskState.Running(delivery(progress, Notes.NONE))
                    : new TaskState.Failed(
                            notes.number(Note.FAILED_AT, progress.firstRun() == 0 ? due : progress.firstRun()));
        }
        if (place != Place.TIMELINE) {
            long expires = entry.marks().expires();
            return place == Place.WAITING
                    ? new TaskState.Waiting(due, expires)
                    : new TaskState.WaitingInGroup(due, expires);
        }
        if (progress.state() == State.SCHEDULED) {
            return notes.has(Note.BEHIND)
                    ? new TaskState.Blocked(notes.get(Note.BEHIND))
                    : new TaskState.Scheduled(due);
        }
        boolean leaseOfEarlierRelease = last != Attempts.Last.FAILED && due > now;
        return leaseOfEarlierRelease
                ? new TaskState.Running(delivery(progress, Notes.NONE))
                : new TaskState.Retrying(due);
    }

    private static TaskState hiddenState(Entry entry, Notes notes) {
        Progress progress = entry.row().progress();
        boolean sent = entry.marks().place() == Place.SENT;
        if (sent || notes.has(Note.LEFTOVER)) {
            return new TaskState.Leftover(sent ? delivery(progress, notes) : null, notes.number(Note.LEFTOVER, 0));
        }
        return notes.has(Note.SAVED_RESULT) ? new TaskState.SavedResult() : new TaskState.Staged(progress.due());
    }

    private static CurrentDelivery delivery(Progress progress, Notes notes) {
        CurrentDelivery.Work work = notes.read(
                        Note.WORK_DONE,
                        words -> new CurrentDelivery.Work(Long.parseLong(words.get(0)), Long.parseLong(words.get(1))))
                .orElse(notes.has(Note.STARTED) ? CurrentDelivery.Work.STARTED : null);
        return new CurrentDelivery(
                notes.get(Note.TOKEN),
                progress.due(),
                notes.number(Note.TIMEOUT, 0),
                notes.has(Note.LAST_DELIVERY) || progress.state() == State.DISABLED,
                notes.number(Note.DOUBTED, 0),
                work);
    }

    private static Attempts.Last last(Entry entry, Notes notes) {
        Progress progress = entry.row().progress();
        boolean sent = entry.marks().place() == Place.SENT;
        if (notes.number(Note.FAILED_DELIVERY, Long.MIN_VALUE) == progress.deliveries() - (sent ? 1 : 0)) {
            return Attempts.Last.FAILED;
        }
        return progress.state() == State.RUNNING && !sent ? Attempts.Last.LOST : Attempts.Last.NONE;
    }

    /** Most tasks need no note of when they fell due, which keeps the rows of one batch alike. */
    private static long assumedFellDue(long firstDue, long firstRun, long due, TaskState state) {
        return firstRun == 0 && (state instanceof TaskState.Timed || state instanceof TaskState.Queued)
                ? due
                : firstDue;
    }
}
