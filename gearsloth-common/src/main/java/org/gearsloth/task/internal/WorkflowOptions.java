package org.gearsloth.task.internal;

import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * The options that join tasks to each other. {@link Steps} checks the tasks that they hold.
 *
 * @param steps an array, if the task is a workflow
 * @param onFailure the task to submit if this one fails for good or expires
 */
public record WorkflowOptions(
        @Nullable Json steps, @Nullable Json onFailure, Input input) {
    static final WorkflowOptions NONE = new WorkflowOptions(null, null, Input.PAYLOAD);

    /** Where the payload of a step or a failure hook comes from. */
    public enum Input {
        /** Its own payload, or else that of its workflow or owner. */
        PAYLOAD,
        /** The result of the step before. */
        RESULT,
        /** The status of the task that failed. */
        STATUS
    }

    static WorkflowOptions of(Fields options) {
        Input input = Input.valueOf(TaskOptions.choice(options, "input", "payload", "result", "status"));
        return new WorkflowOptions(options.get("steps"), options.get("on_failure"), input);
    }
}
