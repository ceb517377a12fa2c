package org.gearsloth.engine.storage;

import java.util.Arrays;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.store.Ended;
import org.gearsloth.store.internal.Notes;
import org.gearsloth.store.internal.Notes.Note;
import org.jspecify.annotations.Nullable;

/** Makes the history's record of a task's end, and reads the links in its notes. */
public final class RecordCodec {
    private RecordCodec() {}

    public static Ended encode(StoredTask task, byte[] json, TaskEnd end, long now) {
        Attempts attempts = task.attempts();
        Relations.OfSeries series = task.relations().owner() instanceof Relations.OfSeries owner ? owner : null;
        byte[] result = end.result();
        Notes.Writer notes = new Notes.Writer().put(Note.CONTINUED_AS, end.continuedAs());
        Relations.Owner workflow = series == null ? task.relations().owner() : null;
        RelationNotes.write(
                task.id(), new Relations(workflow, null, task.relations().workflow()), notes);
        return new Ended(
                task.id(),
                task.function(),
                // An occurrence is recorded under its series' key, which outlasts the series' replacement.
                series == null ? task.key() : series.key(),
                task.content().group(),
                series == null ? null : series.id(),
                end.outcome(),
                task.times().firstDue(),
                attempts.firstRun(),
                now,
                end.runMillis(),
                attempts.deliveries(),
                cut(json),
                json.length > Ended.MAX_BYTES,
                result == null ? null : cut(result),
                result != null && result.length > Ended.MAX_BYTES,
                attempts.lastError() == null ? "" : Failure.toJson(Failure.of(task)),
                notes.text());
    }

    /** The id under which the task went on. */
    public static @Nullable String continuedAs(Ended record) {
        String id = Notes.of(record.notes()).get(Note.CONTINUED_AS);
        return id.isEmpty() ? null : id;
    }

    /** The record's notes, with the id under which its task has gone on. */
    public static String notesWithContinuation(Ended record, String id) {
        return Notes.of(record.notes())
                .without(Note.CONTINUED_AS)
                .put(Note.CONTINUED_AS, id)
                .text();
    }

    /** The workflow that the task was a step of, and how far it came if it was one itself. */
    public static Relations relations(Ended record) {
        return RelationNotes.read(record.id(), false, Notes.of(record.notes()));
    }

    /** The cut is not made within a character of UTF-8, so that text stays text. */
    private static byte[] cut(byte[] bytes) {
        if (bytes.length <= Ended.MAX_BYTES) {
            return bytes;
        }
        int end = Ended.MAX_BYTES;
        while (end > Ended.MAX_BYTES - 3 && (bytes[end] & 0xc0) == 0x80) {
            end--;
        }
        return Arrays.copyOf(bytes, end);
    }
}
