package org.gearsloth.engine.workflow;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.model.WorkflowProgress.Mode;
import org.gearsloth.task.internal.Steps;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/** What sets a workflow going: its time, a worker's result, a retry by hand, or a runner's check. */
public final class Workflows {
    /** The most of one result that is kept for a later step. */
    public static final int MAX_RESULT_BYTES = 1 << 20;

    /** The most that is kept of one stage's results together. */
    static final int MAX_STAGE_RESULT_BYTES = 16 << 20;

    public static final String NEEDS_BUILT_IN_STORE =
            "A workflow needs a built-in store, since a plug-in's cannot keep track of \"steps\"";

    private Workflows() {}

    /** Starts a workflow that has fallen due. */
    public static void start(ChangeSet changes, StoredTask task, Json steps) {
        if (!changes.tasks().isBuiltIn()) {
            Transitions.failForGood(changes, task, NEEDS_BUILT_IN_STORE);
            return;
        }
        StoredTask started = task.with(task.attempts().startedAt(changes.now()));
        WorkflowRun.advance(changes, withProgress(started, progress(changes, Steps.of(steps), false)), task);
    }

    /** Makes a task a workflow of the steps that its worker has returned. */
    public static void addSteps(ChangeSet changes, StoredTask task, byte[] result) {
        WorkflowProgress progress;
        try {
            if (!changes.tasks().isBuiltIn()) {
                throw new BadInputException(NEEDS_BUILT_IN_STORE);
            }
            Json steps = Steps.inResult(result);
            Steps.check(steps, changes.now(), changes.zone());
            progress = progress(changes, Steps.of(steps), true);
        } catch (BadInputException e) {
            Transitions.failForGood(changes, task, "The steps that the worker added cannot run. " + e.getMessage());
            return;
        }
        Transitions.saveResult(changes, progress.ids().addedSteps(), result);
        Transitions.runSteps(changes, task, withProgress(task, progress), changes.now());
    }

    /** Lets a failed workflow go on at a time, with those of its steps that have not succeeded. */
    public static StoredTask retry(ChangeSet changes, StoredTask failed, long at) {
        WorkflowProgress progress = requireNonNull(failed.relations().workflow());
        return Transitions.runSteps(changes, failed, withProgress(failed, progress.startingOver(Mode.RETRY)), at);
    }

    /**
     * Goes on with a workflow that had more to do than its last commit could take. One that only waits for its steps is
     * checked for any that have vanished, as they can from a backup or by a change made in the database.
     */
    public static void check(ChangeSet changes, StoredTask workflow) {
        WorkflowProgress progress = workflow.relations().workflow();
        if (progress == null) {
            throw new BadInputException("The note of how far the workflow has come is damaged");
        }
        WorkflowRun.advance(
                changes,
                progress.stage().isBusy() ? withProgress(workflow, progress.startingOver(Mode.VERIFY)) : workflow,
                workflow);
    }

    /** Has a runner {@link #check} those of these tasks that are running workflows. */
    public static void checkSoon(ChangeSet changes, List<String> ids) {
        changes.find(ids).stream()
                .filter(task -> task.state() instanceof TaskState.RunningSteps)
                .forEach(workflow -> Transitions.runSteps(changes, workflow, workflow, changes.now()));
    }

    static StoredTask withProgress(StoredTask workflow, WorkflowProgress progress) {
        return workflow.with(workflow.relations().withWorkflow(progress));
    }

    private static WorkflowProgress progress(ChangeSet changes, Steps steps, boolean added) {
        int size = steps.stages().isEmpty() ? 0 : steps.stages().get(0).steps().size();
        return new WorkflowProgress(
                new StepIds(changes.newId()), added, steps.total(), WorkflowProgress.Stage.of(0, 0, size), Mode.PLAIN);
    }
}
