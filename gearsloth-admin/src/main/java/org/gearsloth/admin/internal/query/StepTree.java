package org.gearsloth.admin.internal.query;

import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Some of a workflow's steps, with those of the workflows among them. Reading one takes time in proportion to the steps
 * that it holds, however many the workflow has.
 *
 * @param total how many steps the workflow has, with a nested workflow counted as one
 * @param steps by position; those that are left out make gaps
 */
public record StepTree(int total, int succeeded, int failed, List<Step> steps) {
    /**
     * One step.
     *
     * @param place such as {@code steps[1][0]}; null if the workflow's record no longer has its steps as written
     * @param function null if nothing is left that names it
     * @param phase a phase's word, "not started", or "ended" if it has not succeeded and has left no record
     * @param status null if it has not started, or has left no record
     * @param nested its own steps, if it is a workflow and there was room for them
     */
    public record Step(
            int position,
            @Nullable String place,
            @Nullable String function,
            String phase,
            @Nullable Status status,
            @Nullable StepTree nested) {
        Step with(StepTree tree) {
            return new Step(position, place, function, phase, status, tree);
        }

        JsonBuilder json() {
            return new JsonBuilder()
                    .put("position", position)
                    .put("place", place)
                    .put("func_name", function)
                    .put("phase", phase)
                    .putObject("status", status == null ? null : status.toJson())
                    .putObject("tree", nested == null ? null : nested.json());
        }
    }

    /**
     * Reads about {@code maxSteps} steps on all levels, preferring those that have failed or are under way. It gives
     * nothing for a task that is no workflow, or has not started.
     */
    public static Optional<StepTree> outline(Databases databases, String id, Workers workers, int maxSteps) {
        return databases
                .gather(store -> new StepReader(store, workers, maxSteps)
                        .outline(id).stream().toList())
                .items()
                .stream()
                .findFirst();
    }

    /** Reads a stretch of a workflow's own steps, and none of those nested in them. */
    public static Optional<StepTree> page(Databases databases, String id, Workers workers, int from, int count) {
        return databases
                .gather(store -> new StepReader(store, workers, count)
                        .page(id, from).stream().toList())
                .items()
                .stream()
                .findFirst();
    }

    /** How far a task has come, if it is a workflow that has started. */
    public static @Nullable WorkflowProgress progressOf(@Nullable Status status) {
        if (status instanceof Status.Live live) {
            return live.task().relations().workflow();
        }
        return status instanceof Status.Past past ? past.relations().workflow() : null;
    }

    public JsonBuilder json() {
        return new JsonBuilder()
                .put("total", total)
                .put("succeeded", succeeded)
                .put("failed", failed)
                .putObjects("steps", steps, Step::json);
    }
}
