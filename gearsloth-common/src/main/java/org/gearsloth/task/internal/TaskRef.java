package org.gearsloth.task.internal;

import java.util.Set;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** How a request names a task. */
public sealed interface TaskRef {
    record ById(String id) implements TaskRef {}

    record ByKey(String key) implements TaskRef {}

    /** An id of Gearsloth 0.3: a row number, with its database's name if that was part of a composite. */
    record Legacy(long number, @Nullable String database) implements TaskRef {}

    static TaskRef byIdOrKey(Fields request) {
        String key = TaskOptions.name(request, "key");
        if ((key == null) == (request.get("id") == null)) {
            throw new BadInputException("The request needs either \"id\" or \"key\"");
        }
        return key != null ? new ByKey(key) : byId(request);
    }

    static TaskRef byId(Fields request) {
        Json id = request.get("id");
        if (id == null) {
            throw new BadInputException("The request needs the task's \"id\"");
        }
        if (id.kind() != Json.Kind.OBJECT) {
            return read(request, "id", null);
        }
        Fields parts = Fields.of(id, Set.of("task_id", "db_id"));
        return read(parts, "task_id", parts.text("db_id", TaskOptions.MAX_KEY_BYTES));
    }

    private static TaskRef read(Fields fields, String name, @Nullable String database) {
        // Longer than any id of ours, because an id that we do not know is no error.
        String id = fields.text(name, 1000);
        if (id == null) {
            throw fields.invalid(name, "is missing from the task's \"id\"");
        }
        boolean number = id.length() <= 18 && id.chars().allMatch(c -> c >= '0' && c <= '9');
        return number ? new Legacy(Long.parseLong(id), database) : new ById(id);
    }
}
