package org.gearsloth.admin.internal.transfer;

import java.util.HashSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.task.internal.TaskIds;

/**
 * Decides which steps and saved results belong in an export. Workflows go on while it is made, and their rows must fit
 * each workflow as that was written. The rows are met in the order of their ids.
 */
final class WorkflowRows {
    /** The rows that came with their workflow, and whose own place among the ids is still to come. */
    private final Set<String> writtenAhead = new HashSet<>();

    /** For each workflow that was written as started, the first position of its stage, by the prefix of its steps' ids. */
    private final SortedMap<String, Integer> stageStarts = new TreeMap<>();

    private final long beganAt;

    WorkflowRows(long beganAt) {
        this.beganAt = beganAt;
    }

    /** Whether the next row is to be written. */
    boolean belongs(StoredTask row) {
        stageStarts.headMap(StepIds.around(row.id()).prefix()).clear();
        return !writtenAhead.remove(row.id()) && !isOutdatedPart(row);
    }

    /** Takes note of a workflow's own row, or of one that was written together with it. */
    void written(StoredTask row, String workflow) {
        WorkflowProgress progress = row.relations().workflow();
        if (progress != null) {
            stageStarts.put(progress.ids().prefix(), progress.stage().first());
        } else if (row.id().compareTo(workflow) > 0) {
            writtenAhead.add(row.id());
        }
    }

    /**
     * Whether a step or a saved row is of no use to its workflow as that was written. The workflow may have gone past it,
     * have ended, or not have started, in which case it will start anew.
     */
    private boolean isOutdatedPart(StoredTask task) {
        boolean saved = task.state() instanceof TaskState.SavedResult;
        if (!saved && !(task.relations().owner() instanceof Relations.OfWorkflow)) {
            return false;
        }
        StepIds ids = StepIds.around(task.id());
        Integer first = stageStarts.get(ids.prefix());
        return first != null
                ? ids.positionOf(task.id()) < first
                : saved || TaskIds.timeOf(task.id()).orElse(0) > beganAt;
    }
}
