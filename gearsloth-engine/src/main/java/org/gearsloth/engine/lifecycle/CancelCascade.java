package org.gearsloth.engine.lifecycle;

import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.task.internal.TaskIds;

/**
 * Cancels the occurrences of a cancelled series, and the steps of a cancelled workflow. There can be more of them than
 * one commit should take, so the owner's row stays as a leftover until they are all gone.
 */
public final class CancelCascade implements TaskHook {
    @Override
    public void changed(ChangeSet changes, List<TaskChange> batch) {
        for (TaskChange change : batch) {
            StoredTask after = change.after();
            if (after != null
                    && change.end() != null
                    && after.state() instanceof TaskState.Leftover
                    && !after.relations().equals(Relations.NONE)) {
                changes.forTask(after, leftover -> finish(changes, leftover));
            }
        }
    }

    /** Cancels as many of a leftover's children as fit into this commit, and removes it if none is left. */
    public static void finish(ChangeSet changes, StoredTask leftover) {
        SeriesProgress series = leftover.relations().series();
        if (series != null) {
            cancel(changes, leftover, series.openRuns());
        }
        for (String prefix : prefixes(leftover)) {
            for (List<String> ids = List.of(prefix); !ids.isEmpty(); ) {
                if (changes.isLarge()) {
                    return;
                }
                ids = changes.tasks().idsAfter(ids.get(ids.size() - 1), prefix, TaskTable.BATCH_ROWS);
                cancel(changes, leftover, ids);
            }
        }
        Transitions.remove(changes, leftover);
    }

    private static void cancel(ChangeSet changes, StoredTask owner, List<String> ids) {
        for (StoredTask child : changes.find(ids)) {
            if (child.state() instanceof TaskState.SavedResult) {
                Transitions.remove(changes, child);
            } else if (child.isVisible() && !child.id().equals(owner.id())) {
                Transitions.cancel(changes, child);
            }
        }
    }

    private static List<String> prefixes(StoredTask owner) {
        WorkflowProgress workflow = owner.relations().workflow();
        SeriesProgress series = owner.relations().series();
        if (workflow != null) {
            return List.of(workflow.ids().prefix());
        }
        return series == null
                ? List.of()
                : Stream.concat(Stream.of(owner.id()), series.formerIds().stream())
                        .map(TaskIds::occurrencePrefix)
                        .toList();
    }
}
