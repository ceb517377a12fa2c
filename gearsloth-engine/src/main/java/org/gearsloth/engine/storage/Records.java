package org.gearsloth.engine.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Report;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Makes the record of a task's end. */
public final class Records {
    private Records() {}

    public static Ended of(Entry entry, byte[] task, Ended.Outcome outcome, Report.@Nullable Done done, long now) {
        Row row = entry.row();
        Notes notes = Notes.of(entry);
        String errors = notes.get(Notes.Note.ERRORS);
        byte[] result = done == null ? null : done.result();
        return new Ended(
                row.id(),
                row.function(),
                key(entry),
                entry.marks().group(),
                TaskIds.seriesOf(row.id()),
                outcome,
                row.firstDue(),
                row.progress().firstRun(),
                now,
                done == null ? -1 : done.runMillis(),
                row.progress().deliveries(),
                cut(task),
                task.length > Ended.MAX_BYTES,
                result == null ? null : cut(result),
                result != null && result.length > Ended.MAX_BYTES,
                errors.isEmpty() && row.progress().lastError() != null ? Failure.toJson(errors(entry)) : errors);
    }

    /** Release 1.0 kept only the last error, and not its time. */
    public static List<Failure> errors(Entry entry) {
        List<Failure> errors = Failure.parse(Notes.of(entry).get(Notes.Note.ERRORS));
        Progress progress = entry.row().progress();
        return errors.isEmpty() && progress.lastError() != null
                ? List.of(new Failure(Math.max(progress.firstRun(), entry.row().firstDue()), progress.lastError()))
                : errors;
    }

    /** An occurrence is recorded under its series' key, which outlasts the series' replacement. */
    private static @Nullable String key(Entry entry) {
        String quoted = Notes.of(entry).get(Notes.Note.SERIES_KEY);
        return quoted.isEmpty()
                ? entry.row().key()
                : Json.parse(quoted.getBytes(UTF_8)).text();
    }

    /** Text stays text: the cut is not made within a character of UTF-8. */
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
