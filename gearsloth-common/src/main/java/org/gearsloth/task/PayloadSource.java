package org.gearsloth.task;

/** What a step or a failure hook gets in place of a payload of its own. */
public enum PayloadSource {
    /** For a step: the result of the step before. After steps side by side, a JSON array of their results as strings. */
    RESULT,
    /** For a {@linkplain TaskBuilder#onFailure failure hook}: the status of the task that failed, as JSON. */
    STATUS
}
