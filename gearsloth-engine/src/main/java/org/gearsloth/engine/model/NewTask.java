package org.gearsloth.engine.model;

import java.time.ZoneId;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * A task on its way into the store.
 *
 * @param fields null for a row that is kept only to show why it is no task
 */
public record NewTask(Row row, @Nullable TaskFields fields) {
    /** Checks a task whole, and gives it an id and a due time. */
    public static NewTask of(Json json, long now, ZoneId zone) {
        return of(json, now, zone, Randomness.SYSTEM);
    }

    public static NewTask of(Json json, long now, ZoneId zone, Randomness chance) {
        TaskFields task = new TaskFields(json.alone());
        long at = task.firstDue(now, zone);
        Progress progress = Progress.scheduled(Math.max(at, now), task.maxDeliveries());
        return new NewTask(Rows.of(chance.ids().apply(now), task, at, progress), task);
    }

    /** Whether it takes the place of another that has its key. */
    public boolean replaces() {
        return fields != null && fields.options().replace();
    }
}
