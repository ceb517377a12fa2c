package org.gearsloth.injector.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.tinylog.Logger;

/** Finds the likely mistakes in tasks that have been stored. */
public final class Warnings {
    /** Of each kind, for one request. */
    private static final int MOST = 10;

    /** Other requests wait meanwhile. */
    private static final int MOST_READS = 1000;

    /** {@code index} is the task's place in its request. */
    public record Warning(int index, String text) {
        /** As its client hears it. */
        public String message(boolean bulk) {
            return bulk ? "The task at index " + index + ": " + text : text;
        }
    }

    private Warnings() {}

    /** Reads the store only for a series that was answered with another task's id. */
    public static List<Warning> of(List<NewTask> tasks, List<String> ids, Ledger ledger) {
        List<Warning> warnings = new ArrayList<>(0);
        int kept = 0;
        int reads = 0;
        for (int i = 0; i < tasks.size(); i++) {
            TaskFields task = tasks.get(i).fields();
            if (task == null) {
                continue;
            }
            int index = i;
            if (warnings.size() - kept < MOST) {
                task.warnings().forEach(text -> warnings.add(new Warning(index, text)));
            }
            boolean stored = ids.get(i).equals(tasks.get(i).row().id());
            if (!stored && task.options().recurrence() != null && kept < MOST && reads++ < MOST_READS) {
                Optional<String> text = otherSchedule(task, ids.get(i), ledger);
                text.ifPresent(found -> warnings.add(new Warning(index, found)));
                kept += text.isPresent() ? 1 : 0;
            }
        }
        return warnings;
    }

    private static Optional<String> otherSchedule(TaskFields task, String holder, Ledger ledger) {
        try {
            return ledger.json(new TaskRef.ById(holder))
                    .map(json ->
                            task.options().keptWarning(TaskFields.parse(json).options()));
        } catch (RuntimeException e) {
            // The tasks are stored, so nothing may keep the answer from going out.
            Logger.debug("Cannot compare a schedule with that of task {}: {}", holder, e.getMessage());
            return Optional.empty();
        }
    }
}
