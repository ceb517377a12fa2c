package org.gearsloth.task;

import java.util.Optional;
import java.util.Set;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Json;
import org.gearsloth.task.internal.TaskFields;

/** A task: a JSON object that names a function, its payload, and when to call it. It is immutable. */
public final class Task {
    private final TaskFields fields;

    private Task(TaskFields fields) {
        this.fields = fields;
    }

    /**
     * {@return the task that some JSON describes}
     *
     * @param json an object in UTF-8, which is not copied
     * @throws InvalidTaskException if it is no task
     */
    public static Task parse(byte[] json) {
        return new Task(TaskFields.parse(json));
    }

    /** {@return the name of the function to call, with {@code ?} for bytes that are not UTF-8} */
    public String function() {
        return fields.functionName();
    }

    /** {@return what the worker gets} */
    public byte[] payload() {
        return fields.payload();
    }

    /** {@return how many more tries {@code retry_count} asks for after a failure} */
    public int retryCount() {
        return fields.retries();
    }

    /**
     * {@return any field, such as one of the user's own: a string's content, or another value as JSON}
     *
     * @param name the field; a null counts as absent
     */
    public Optional<String> field(String name) {
        return Optional.ofNullable(Fields.of(fields.json(), Set.of(name)).get(name))
                .map(Json::text);
    }

    /** {@return the task as JSON} */
    public String toJson() {
        return fields.json().text();
    }

    @Override
    public String toString() {
        return fields.json().excerpt();
    }
}
