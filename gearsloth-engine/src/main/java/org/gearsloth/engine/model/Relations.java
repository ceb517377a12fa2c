package org.gearsloth.engine.model;

import org.jspecify.annotations.Nullable;

/**
 * How a task is tied to others.
 *
 * @param owner the series or workflow that made it
 * @param series set if it is a series itself
 * @param workflow set if it is a workflow that has started
 */
public record Relations(
        @Nullable Owner owner,
        @Nullable SeriesProgress series,
        @Nullable WorkflowProgress workflow) {
    public static final Relations NONE = new Relations(null, null, null);

    public sealed interface Owner {
        String id();
    }

    /** The series of an occurrence. Its key outlasts a replacement, which gives the series another id. */
    public record OfSeries(String id, @Nullable String key) implements Owner {}

    /**
     * The workflow of a step.
     *
     * @param position the step's number among the workflow's own steps, from 0
     * @param resultNeeded whether a later step or the workflow itself takes the step's result
     */
    public record OfWorkflow(String id, int position, boolean resultNeeded) implements Owner {}

    public Relations withOwner(@Nullable Owner value) {
        return new Relations(value, series, workflow);
    }

    public Relations withSeries(@Nullable SeriesProgress value) {
        return new Relations(owner, value, workflow);
    }

    public Relations withWorkflow(@Nullable WorkflowProgress value) {
        return new Relations(owner, series, value);
    }
}
