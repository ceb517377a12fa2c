package org.gearsloth.admin.internal.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.gearsloth.engine.config.UsageException;
import org.gearsloth.task.internal.TaskFields;

/** Checks the function or the group that an operator names. */
public final class FunctionNames {
    private static final int MAX_GROUP_BYTES = 255;

    private FunctionNames() {}

    public static void check(String name) {
        if (name.isEmpty() || name.getBytes(UTF_8).length > TaskFields.MAX_FUNCTION_BYTES) {
            throw new UsageException("give a function's name, of 1 to " + TaskFields.MAX_FUNCTION_BYTES + " bytes");
        }
    }

    public static void checkGroup(String name) {
        if (name.isEmpty() || name.getBytes(UTF_8).length > MAX_GROUP_BYTES) {
            throw new UsageException("give a group's name, of 1 to " + MAX_GROUP_BYTES + " bytes, such as customer-42");
        }
    }
}
