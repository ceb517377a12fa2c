package org.gearsloth.task;

import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.json.JsonBuilder;

/**
 * Gathers the steps of a workflow, for {@link TaskBuilder#steps} or for a worker to {@linkplain #addTo add to its task}.
 * Each method changes this list.
 *
 * <pre>{@code
 * StepList steps = new StepList().then(charge).thenAll(List.of(invoice, stock)).then(mail);
 * }</pre>
 */
public final class StepList {
    private final StringJoiner array = new StringJoiner(",", "[", "]");

    /** Makes a list with no steps. */
    public StepList() {}

    /**
     * {@return this list, with a step that starts when those before it have succeeded}
     *
     * @param step a task with no key and no schedule; without a payload, it gets the workflow's
     */
    public StepList then(Task step) {
        array.add(step.toJson());
        return this;
    }

    /**
     * {@return this list, with steps that run side by side once those before them have succeeded}
     *
     * @param steps as for {@link #then}; with none, the workflow goes straight on
     */
    public StepList thenAll(List<Task> steps) {
        array.add(steps.stream().map(Task::toJson).collect(Collectors.joining(",", "[", "]")));
        return this;
    }

    /**
     * Ends a job, and has Gearsloth make its task a workflow of these steps. They are stored once, even if the worker
     * dies and runs again. Steps that are wrong fail the task for good.
     *
     * @param job the job of the task that is to go on with these steps
     */
    public void addTo(WorkerJob job) {
        JsonBuilder order = new JsonBuilder().putJson("steps", toJson());
        job.complete(new JsonBuilder().putJson("gearsloth", order.toString()).toBytes());
    }

    String toJson() {
        return array.toString();
    }
}
