package org.gearsloth.stores.sql.migration;

import java.time.ZoneOffset;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Dates;

/**
 * A row of Gearsloth 0.3.
 *
 * @param at the due time in UTC, which overrides any in the task
 * @param task the task, or its start if it is too large
 * @param size the length of the whole task
 */
record OldRow(long number, String at, byte[] task, long size, boolean disabled, boolean shadowed) {
    /** Never fails: what cannot be read is disabled, with the reason. */
    Row convert(String prefix, long now) {
        String id = prefix + (shadowed ? "d" : "") + number;
        String function = "";
        long due = now;
        Progress progress;
        try {
            TaskFields fields = fields();
            function = fields.functionName();
            fields.checkPayload();
            due = due();
            // 0.3 counted runner_retry_count down in the task itself.
            progress = disabled
                    ? new Progress(State.DISABLED, false, due, 0, 0, 0, null)
                    : Progress.scheduled(due, fields.maxDeliveries());
        } catch (BadInputException e) {
            progress = Progress.scheduled(due, 0)
                    .withState(State.DISABLED)
                    .withLastError("Row " + number + " of Gearsloth 0.3 cannot be read: " + e.getMessage());
        }
        // 0.3 had no keys, so nothing kept what looks like one unique.
        return new Row(id, function, null, due, task.length, task, progress);
    }

    private TaskFields fields() {
        if (size > task.length) {
            throw new BadInputException("It has " + size + " bytes, which is too many; only its start is kept here");
        }
        return TaskFields.parse(task);
    }

    private long due() {
        if (at.isBlank()) {
            throw new BadInputException("It has no due time");
        }
        return Dates.parse(at, ZoneOffset.UTC);
    }
}
