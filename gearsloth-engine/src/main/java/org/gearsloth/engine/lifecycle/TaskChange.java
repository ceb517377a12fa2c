package org.gearsloth.engine.lifecycle;

import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.store.Ended;
import org.jspecify.annotations.Nullable;

/**
 * What a transition did to a task.
 *
 * @param after null if its row is gone. It has another id if the task goes on under one.
 * @param end set if the task has ended or failed for good
 */
public record TaskChange(
        StoredTask before,
        @Nullable StoredTask after,
        @Nullable TaskEnd end) {
    public boolean endedAs(Ended.Outcome outcome) {
        return end != null && end.outcome() == outcome;
    }

    /** Whether the task may still run, under whichever id. */
    public boolean isStillOpen() {
        return after != null && after.isOpen();
    }
}
