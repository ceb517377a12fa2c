package org.gearsloth.admin.internal.query;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskRef;

/** Says how a task ended, as people are shown it. Clients know a task that went on under a new id as cancelled. */
public final class Endings {
    private Endings() {}

    /** One word: the phase, or "retried" or "replaced" for a task that went on before it had ended. */
    public static String word(Status.Past task) {
        if (task.phase() != Phase.CANCELLED || task.continuedAs() == null) {
            return task.phase().word();
        }
        return task.ended().key() != null && task.ended().firstRun() == 0 ? "replaced" : "retried";
    }

    /** Such as "succeeded", "retried as ID", "replaced by ID" or "failed, retried as ID". */
    public static String describe(Status.Past task) {
        String word = word(task);
        String next = task.continuedAs();
        if (next == null) {
            return word;
        }
        return switch (word) {
            case "replaced" -> "replaced by " + next;
            case "retried" -> "retried as " + next;
            default -> word + ", retried as " + next;
        };
    }

    /** Follows a task through its new ids. It stops at the last task of which anything is known. */
    public static Status latest(Ledger ledger, Status first, Workers workers) {
        Set<String> seen = new HashSet<>();
        Status status = first;
        while (status instanceof Status.Past past) {
            String id = past.continuedAs();
            Status next = id == null || !seen.add(id)
                    ? null
                    : ledger.status(List.of(new TaskRef.ById(id)), workers).get(0);
            if (next == null || next instanceof Status.Unknown) {
                break;
            }
            status = next;
        }
        return status;
    }
}
