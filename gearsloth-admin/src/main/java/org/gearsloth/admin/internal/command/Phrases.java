package org.gearsloth.admin.internal.command;

import java.util.List;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.jspecify.annotations.Nullable;

/** What the command says of a task's status. */
final class Phrases {
    private static final int CELL_CHARS = 60;

    private Phrases() {}

    /** Such as {@code waiting (no worker)}. */
    static String phase(Status.Live task) {
        Status.Reason reason = task.reason();
        return task.phase().word() + (reason == null ? "" : " (" + reason(reason) + ")");
    }

    static String reason(Status.Reason reason) {
        return reason.word().replace('_', ' ');
    }

    /** When it is due or fell due, or when it failed. */
    static long time(Status.Live task) {
        return task.phase() == Phase.FAILED ? task.failedAt() : Filter.timeOf(task.task());
    }

    /** The start of a text, for a table. */
    static @Nullable String cell(@Nullable String text) {
        return text == null || text.isEmpty() ? null : Words.shorten(text, CELL_CHARS);
    }

    static @Nullable String lastError(Status.Past task) {
        List<Failure> errors = task.errors();
        return errors.isEmpty() ? null : errors.get(errors.size() - 1).error();
    }

    static String function(String name) {
        return name.isEmpty() ? "(unreadable)" : name;
    }
}
