package org.gearsloth.engine.model;

import java.time.ZoneId;
import org.gearsloth.store.Lane;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * A task on its way into the store.
 *
 * @param fields null for a row that is kept only to show why it is no task
 */
public record NewTask(StoredTask task, @Nullable TaskFields fields) {
    /** Checks a task whole, and gives it an id and a due time. */
    public static NewTask of(Json json, long now, ZoneId zone) {
        return of(json, now, zone, Randomness.SYSTEM);
    }

    public static NewTask of(Json json, long now, ZoneId zone, Randomness randomness) {
        TaskFields fields = new TaskFields(json.alone());
        long at = fields.firstDue(randomness.delayStart(fields.fields(), now), zone);
        return new NewTask(StoredTask.submitted(randomness.ids().apply(now), fields, at, now), fields);
    }

    public String id() {
        return task.id();
    }

    public long due() {
        return task.times().fellDue();
    }

    public boolean isWorkflow() {
        return fields != null && fields.options().workflow().steps() != null;
    }

    /** The queue in which it would wait behind a backlog, or null if a claim must look at it first. */
    public @Nullable Lane laneToJoin(long now) {
        if (fields == null || due() > now || fields.controller() != null || task.isSeries() || isWorkflow()) {
            return null;
        }
        return new Lane(task.function(), fields.options().priority(), null);
    }

    /** Whether it takes the place of another task that has its key. */
    public boolean replaces() {
        return fields != null && fields.options().replace();
    }
}
