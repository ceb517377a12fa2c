package org.gearsloth.engine.workflow;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.model.WorkflowProgress.Mode;
import org.gearsloth.engine.model.WorkflowProgress.Stage;
import org.gearsloth.store.Lane;
import org.gearsloth.task.internal.DerivedTask;
import org.gearsloth.task.internal.Steps;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.WorkflowOptions;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * Takes one workflow as far as it can go in this commit: it starts the steps of a stage, moves on when they have all
 * succeeded, and ends. What does not fit into the commit is left to a runner's next check.
 */
final class WorkflowRun {
    /** A workflow that waits for its steps is checked after this long, and then whenever its age has doubled. */
    private static final long FIRST_CHECK_MILLIS = 600_000;

    /** So many steps of a function show every runner the backlog. The rest go straight to its queue, which saves a write. */
    private static final int STEPS_ON_TIMELINE = 100;

    private final Map<Lane, Integer> startedByLane = new HashMap<>();
    private final ChangeSet changes;
    private final TaskFields fields;
    private final Steps steps;
    private final StepIds ids;
    private final StoredTask workflow;
    private WorkflowProgress progress;
    private @Nullable Json ownPayload;
    private @Nullable Json input;

    private WorkflowRun(ChangeSet changes, StoredTask workflow) {
        this.changes = changes;
        this.workflow = workflow;
        progress = requireNonNull(workflow.relations().workflow());
        ids = progress.ids();
        fields = changes.fields(workflow);
        Json written =
                progress.added() ? addedSteps() : fields.options().workflow().steps();
        if (written == null) {
            throw new BadInputException("It has started as a workflow, and has no \"steps\"");
        }
        steps = Steps.of(written);
    }

    /** {@code updated} is the workflow with the progress to go on from, and {@code stored} the row as it stands. */
    static void advance(ChangeSet changes, StoredTask updated, StoredTask stored) {
        if (requireNonNull(updated.relations().workflow()).stage().isBusy()) {
            awaitSteps(changes, stored, updated);
        } else if (changes.isLarge()) {
            Transitions.runSteps(changes, stored, updated, changes.now());
        } else {
            new WorkflowRun(changes, updated).run(stored);
        }
    }

    private void run(StoredTask stored) {
        try {
            while (!steps.stages().isEmpty()
                    && startSteps()
                    && !progress.stage().isBusy()
                    && progress.failed() == 0
                    && !isLastStage()) {
                nextStage();
            }
        } catch (StageResults.Unusable e) {
            Transitions.failForGood(changes, save(stored), e.getMessage());
            return;
        }
        Stage stage = progress.stage();
        if (stage.isBusy()) {
            awaitSteps(changes, stored, Workflows.withProgress(workflow, progress));
        } else if (stage.started() < stage.size()) {
            save(stored);
        } else if (progress.failed() > 0) {
            Transitions.failForGood(changes, save(stored), null);
        } else {
            finish(save(stored));
        }
    }

    /** Returns whether all the steps of the stage have been started. */
    private boolean startSteps() {
        Stage stage = progress.stage()
                .copy(progress.stage().started(), progress.stage().resultBytes());
        if (stage.started() == stage.size()) {
            return true;
        }
        boolean resultsNeeded =
                isLastStage() ? !written(0).parallel() : written(1).takesResult();
        StepRecovery recovery =
                progress.mode() == Mode.PLAIN ? null : new StepRecovery(changes, progress, stage, resultsNeeded);
        int index = stage.started();
        for (int first = index; index < stage.size() && (index == first || !changes.isLarge()); index++) {
            String id = recovery == null ? ids.step(stage.first() + index) : recovery.idToStart(index);
            if (id != null) {
                start(
                        written(0).steps().get(index),
                        id,
                        new Relations.OfWorkflow(workflow.id(), stage.first() + index, resultsNeeded));
            }
        }
        progress = progress.with(stage.copy(index, stage.resultBytes()));
        if (index == stage.size() && progress.mode() == Mode.RETRY) {
            progress = progress.in(Mode.VERIFY);
        }
        return index == stage.size();
    }

    private void start(Json written, String id, Relations.OfWorkflow owner) {
        TaskFields step = new TaskFields(written);
        boolean takesResult = step.options().workflow().input() == WorkflowOptions.Input.RESULT;
        TaskFields whole = DerivedTask.step(step, fields, takesResult ? this::input : this::ownPayload);
        StoredTask task = StoredTask.submitted(id, whole, changes.dueTime(whole), changes.now())
                .with(Relations.NONE.withOwner(owner));
        Lane lane = new NewTask(task, whole).laneToJoin(changes.now());
        if (lane != null && startedByLane.merge(lane, 1, Integer::sum) > STEPS_ON_TIMELINE) {
            Transitions.submitToQueue(changes, task, whole);
        } else {
            Transitions.submit(changes, task, whole);
        }
    }

    /** The results are checked before the workflow moves on, so that it fails with none of the next stage started. */
    private void nextStage() {
        Stage done = progress.stage();
        input = null;
        if (written(1).takesResult()) {
            StageResults.checkSize(done);
            input = results(0).asPayload();
        }
        removeInput();
        progress = progress.with(Stage.of(
                done.number() + 1,
                done.first() + done.size(),
                written(1).steps().size()));
    }

    private void finish(StoredTask stored) {
        byte[] result = new byte[0];
        if (!steps.stages().isEmpty()) {
            removeInput();
            result = written(0).parallel() ? result : results(0).take();
        }
        if (progress.added()) {
            changes.find(ids.addedSteps()).ifPresent(saved -> Transitions.remove(changes, saved));
        }
        Transitions.succeed(
                changes,
                stored,
                "",
                TaskEnd.success(result, changes.now() - stored.attempts().firstRun()));
    }

    /** The results of the stage before are kept until this stage has succeeded, since a retry needs them. */
    private void removeInput() {
        if (progress.stage().number() > 0 && written(0).takesResult()) {
            results(-1).remove();
        }
    }

    private Json input() {
        input = input != null ? input : results(-1).asPayload();
        return input;
    }

    private Json ownPayload() {
        ownPayload = ownPayload != null ? ownPayload : DerivedTask.payloadOf(fields);
        return ownPayload;
    }

    /** The results of this stage, or with -1 of the one before. */
    private StageResults results(int offset) {
        Stage stage = progress.stage();
        int first = stage.first() - (offset == 0 ? 0 : written(offset).steps().size());
        return new StageResults(changes, ids, steps, stage.number() + offset, first);
    }

    /** A stage as it was written, counted from the one that is under way. */
    private Steps.Stage written(int offset) {
        return steps.stages().get(progress.stage().number() + offset);
    }

    private boolean isLastStage() {
        return progress.stage().number() == steps.stages().size() - 1;
    }

    private Json addedSteps() {
        StoredTask saved = changes.find(ids.addedSteps())
                .orElseThrow(() -> new BadInputException("The steps that its worker added are gone"));
        return Steps.inResult(changes.json(saved));
    }

    private StoredTask save(StoredTask stored) {
        return Transitions.runSteps(changes, stored, Workflows.withProgress(workflow, progress), changes.now());
    }

    private static void awaitSteps(ChangeSet changes, StoredTask stored, StoredTask updated) {
        long age = changes.now() - updated.attempts().firstRun();
        long checkAt = stored.state() instanceof TaskState.RunningSteps running && running.checkAt() > changes.now()
                ? running.checkAt()
                : DueTimes.later(changes.now(), Math.max(FIRST_CHECK_MILLIS, age));
        Transitions.runSteps(changes, stored, updated, checkAt);
    }
}
