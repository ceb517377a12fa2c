package org.gearsloth.admin.internal.transfer;

import java.util.Locale;
import org.gearsloth.task.internal.json.JsonBuilder;

/** How many items of each kind. A series counts as a task. */
public final class Totals {
    long tasks;
    long records;
    long policies;
    long pauses;

    public boolean isEmpty() {
        return tasks + records + policies + pauses == 0;
    }

    public JsonBuilder json() {
        return new JsonBuilder()
                .put("tasks", tasks)
                .put("records", records)
                .put("policies", policies)
                .put("pauses", pauses);
    }

    @Override
    public String toString() {
        return count(tasks, "task", "tasks") + ", " + count(records, "record", "records") + ", "
                + count(policies, "policy", "policies") + " and " + count(pauses, "pause", "pauses");
    }

    private static String count(long number, String one, String many) {
        return String.format(Locale.ROOT, "%,d %s", number, number == 1 ? one : many);
    }
}
