package org.gearsloth.engine.storage;

import static java.util.Objects.requireNonNull;

import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskOptions;

/** What an entry says of its task, and the entry that it becomes at each turn of the task's life. */
public final class Entries {
    private Entries() {}

    public static Entry of(String id, TaskFields task, long firstDue, Progress progress, Notes notes) {
        return new Entry(Rows.of(id, task, firstDue, progress), marks(task, notes));
    }

    /** The marks of a task on the timeline. */
    public static Marks marks(TaskFields task, Notes notes) {
        TaskOptions options = task.options();
        return new Marks(
                Place.TIMELINE, options.priority(), options.group(), 0, options.recurrence() != null, notes.text());
    }

    public static Entry moved(Entry entry, Place place, Progress progress, Notes notes) {
        return parked(entry, place, progress, notes, 0);
    }

    public static Entry parked(Entry entry, Place place, Progress progress, Notes notes, long expires) {
        Marks was = entry.marks();
        return new Entry(
                entry.row().with(progress.withParked(place == Place.WAITING || place == Place.HELD)),
                new Marks(place, was.priority(), was.group(), expires, was.series(), notes.text()));
    }

    public static Entry with(Entry entry, Progress progress, Notes notes) {
        return parked(
                entry, entry.marks().place(), progress, notes, entry.marks().expires());
    }

    public static Entry with(Entry entry, Notes notes) {
        return with(entry, entry.row().progress(), notes);
    }

    public static Entry withError(Entry entry, String error, long now) {
        Progress progress = entry.row().progress().withLastError(error);
        Notes notes = Notes.of(entry);
        String errors = new Failure(now, requireNonNull(progress.lastError())).appendTo(notes.get(Note.ERRORS));
        return with(entry, progress, notes.with(Note.ERRORS, errors));
    }

    /** Its notes, less those about a delivery under way. */
    public static Notes notesAfterDelivery(Entry entry) {
        return Notes.of(entry).without(Note.TOKEN, Note.TIMEOUT, Note.DOUBTED, Note.STARTED);
    }

    /** Its place in line. An {@code at} that was past when the task came counts as the time it came. */
    public static long fellDue(Entry entry) {
        Row row = entry.row();
        Progress progress = row.progress();
        return progress.firstRun() == 0 && !Notes.of(entry).has(Note.BEHIND)
                ? progress.due()
                : Notes.of(entry).number(Note.FELL_DUE, row.firstDue());
    }

    /** The token of the delivery that a built-in controller has, or the empty text. */
    public static String token(Entry entry) {
        return entry.marks().place() == Place.SENT ? Notes.of(entry).get(Note.TOKEN) : "";
    }

    /** Whether its latest delivery is known to have failed. A runner of 1.0 counts on and leaves the note behind. */
    public static boolean hasFailed(Entry entry) {
        return entry.marks().place() != Place.SENT
                && Notes.of(entry).number(Note.FAILED_DELIVERY, -1)
                        == entry.row().progress().deliveries();
    }

    /** Whether it is sent, and has no outcome yet. */
    public static boolean isRunning(Entry entry, long now) {
        if (entry.marks().place() != Place.TIMELINE) {
            return entry.marks().place() == Place.SENT;
        }
        Progress progress = entry.row().progress();
        // This is all that a runner of 1.0 leaves of a last delivery.
        boolean last = progress.state() == State.DISABLED && progress.deliveries() > 0 && progress.lastError() == null;
        return (last || progress.state() == State.RUNNING) && progress.due() > now && !hasFailed(entry);
    }

    /** Whether it may still run, and so keeps its key. */
    public static boolean isOpen(Entry entry, long now) {
        return !isHidden(entry) && (entry.row().progress().state().isLive() || isRunning(entry, now));
    }

    /** Whether it is not a task, to anyone who asks: not acknowledged yet, or only keeping a cancelled task's place. */
    public static boolean isHidden(Entry entry) {
        return entry.row().progress().state() == State.STAGED;
    }
}
