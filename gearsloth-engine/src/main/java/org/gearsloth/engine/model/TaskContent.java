package org.gearsloth.engine.model;

import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.KeyOptions;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskOptions;
import org.jspecify.annotations.Nullable;

/**
 * What was submitted, and the parts of it by which a store files the task.
 *
 * @param size the length of the JSON
 * @param json null if the store has left it out because it is large
 */
public record TaskContent(
        String id,
        String function,
        @Nullable TaskKey key,
        @Nullable String group,
        Priority priority,
        int size,
        byte @Nullable [] json) {
    public static TaskContent of(String id, TaskFields fields, long now) {
        TaskOptions options = fields.options();
        byte[] json = fields.json().bytes();
        KeyOptions key = options.keyOptions();
        return new TaskContent(
                id,
                fields.functionName(),
                key == null ? null : TaskKey.of(key, now),
                options.group(),
                options.priority(),
                json.length,
                json);
    }

    /** The content of a row whose bytes are not a task. */
    public static TaskContent ofBytes(String id, String function, byte[] bytes) {
        return new TaskContent(id, function, null, null, Priority.NORMAL, bytes.length, bytes);
    }

    public TaskContent withKey(@Nullable TaskKey value) {
        return new TaskContent(id, function, value, group, priority, size, json);
    }

    public TaskContent withJson(byte[] value) {
        return new TaskContent(id, function, key, group, priority, value.length, value);
    }

    public TaskContent withGroupAndPriority(TaskOptions options) {
        return new TaskContent(id, function, key, options.group(), options.priority(), size, json);
    }
}
