package org.gearsloth.admin.internal.command;

import java.util.List;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.WorkflowProgress;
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

    /** Says which setting of a group holds a task, and which task it is behind. It gives null if neither is known. */
    static @Nullable String hold(Status.@Nullable Wait wait) {
        if (wait == null || wait.heldBy() == null) {
            return wait == null || wait.behind() == null ? null : "behind task " + wait.behind();
        }
        return switch (wait.heldBy()) {
            case "pause" -> "group paused";
            case "ordered" -> "ordered" + (wait.behind() == null ? "" : ", behind task " + wait.behind());
            default -> wait.heldBy().replace('_', ' ');
        };
    }

    /** Such as "40 of 160 (25%)", once the task's worker has sent a status. */
    static @Nullable String progress(Status.Live task) {
        CurrentDelivery delivery = task.task().delivery();
        CurrentDelivery.Work work = delivery == null ? null : delivery.work();
        if (work == null || work.equals(CurrentDelivery.Work.STARTED)) {
            return null;
        }
        return work.done() + " of " + work.total()
                + (work.total() > 0 ? " (" + (long) (100.0 * work.done() / work.total()) + "%)" : "");
    }

    /** Such as "3 of 5 succeeded, 1 failed". */
    static String steps(WorkflowProgress workflow) {
        return workflow.succeeded() + " of " + workflow.total() + " succeeded"
                + (workflow.failed() == 0 ? "" : ", " + workflow.failed() + " failed");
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
