package org.gearsloth.engine.workflow;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskChange;
import org.gearsloth.engine.lifecycle.TaskHook;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.model.WorkflowProgress.Stage;
import org.gearsloth.store.Ended;

/**
 * Counts steps in the commit that ends them, and moves their workflows on. A workflow's row is locked for that, so of
 * two processes that end its last two steps, the second sees what the first did.
 */
public final class WorkflowHook implements TaskHook {
    /** The error of a nested workflow is passed up as it is once it is this long, so that its cause is never cut off. */
    private static final int LONG_ERROR_CHARS = 600;

    @Override
    public void changed(ChangeSet changes, List<TaskChange> batch) {
        Map<String, List<TaskChange>> news = new LinkedHashMap<>();
        List<StoredTask> begun = new ArrayList<>();
        for (TaskChange change : batch) {
            StoredTask before = change.before();
            StoredTask after = change.after();
            boolean revived = !before.isOpen() && change.isStillOpen();
            if (before.relations().owner() instanceof Relations.OfWorkflow owner
                    && (revived || (change.end() != null && !change.isStillOpen()))) {
                news.computeIfAbsent(owner.id(), id -> new ArrayList<>()).add(change);
            }
            if (after != null && hasWorkNow(changes, after) && !(before.state() instanceof TaskState.RunningSteps)) {
                begun.add(after);
            }
        }
        for (StoredTask found : changes.find(List.copyOf(news.keySet()))) {
            changes.forTask(found, workflow -> count(changes, workflow, requireNonNull(news.get(workflow.id()))));
        }
        for (StoredTask found : begun) {
            changes.forTask(found, workflow -> {
                if (hasWorkNow(changes, workflow)) {
                    WorkflowRun.advance(changes, workflow, workflow);
                }
            });
        }
    }

    private static boolean hasWorkNow(ChangeSet changes, StoredTask task) {
        return task.state() instanceof TaskState.RunningSteps running && running.checkAt() <= changes.now();
    }

    private static void count(ChangeSet changes, StoredTask workflow, List<TaskChange> news) {
        WorkflowProgress progress = workflow.relations().workflow();
        if (progress == null || !workflow.isVisible()) {
            return;
        }
        Stage stage = progress.stage().copy(progress.stage().started(), 0);
        long resultBytes = progress.stage().resultBytes();
        TaskChange failure = null;
        boolean succeeded = false;
        for (TaskChange change : news) {
            Relations.OfWorkflow step = (Relations.OfWorkflow)
                    requireNonNull(change.before().relations().owner());
            int index = step.position() - stage.first();
            if (!stage.contains(step.position()) || stage.succeeded().get(index)) {
                continue;
            }
            TaskEnd end = change.end();
            if (end != null && end.outcome() == Ended.Outcome.SUCCEEDED) {
                succeeded = true;
                stage.succeeded().set(index);
                stage.failed().clear(index);
                resultBytes += saveResult(changes, progress, step, end, resultBytes);
            } else {
                failure = change.isStillOpen() || stage.failed().get(index) ? failure : change;
                stage.failed().set(index, !change.isStillOpen());
            }
        }
        WorkflowProgress counted = progress.with(stage.copy(stage.started(), resultBytes));
        StoredTask updated = Workflows.withProgress(workflow, counted);
        updated = failure == null ? updated : updated.withError(error(failure), changes.now());
        // In a long chain of failed workflows, the outer ones may stay failed until the inner ones have succeeded.
        boolean goesOn = workflow.isOpen()
                || (succeeded && counted.failed() == 0)
                || (counted.stage().isBusy() && !changes.isLarge());
        if (goesOn) {
            WorkflowRun.advance(changes, updated, workflow);
        } else {
            changes.save(workflow, updated);
        }
    }

    /** Returns how many bytes the result counts toward its stage's limit. */
    private static int saveResult(
            ChangeSet changes, WorkflowProgress progress, Relations.OfWorkflow step, TaskEnd end, long savedBytes) {
        if (!step.resultNeeded()) {
            return 0;
        }
        byte[] result = requireNonNullElse(end.result(), new byte[0]);
        String id = progress.ids().result(step.position());
        boolean savedBefore = progress.mode() != WorkflowProgress.Mode.PLAIN
                && changes.find(id).isPresent();
        if (savedBytes <= Workflows.MAX_STAGE_RESULT_BYTES && !savedBefore) {
            Transitions.saveResult(changes, id, result);
        }
        return result.length;
    }

    private static String error(TaskChange failure) {
        StoredTask step = failure.endedAs(Ended.Outcome.FAILED) ? requireNonNull(failure.after()) : failure.before();
        String name = "Step " + step.function() + " (" + step.id() + ")";
        String cause = requireNonNullElse(step.attempts().lastError(), "no error is known");
        if (!failure.endedAs(Ended.Outcome.FAILED)) {
            return name + (failure.endedAs(Ended.Outcome.EXPIRED) ? " expired" : " was cancelled");
        }
        return step.relations().workflow() != null && cause.length() > LONG_ERROR_CHARS
                ? cause
                : name + " failed: " + cause;
    }
}
