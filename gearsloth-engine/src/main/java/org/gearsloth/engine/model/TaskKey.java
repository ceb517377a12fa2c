package org.gearsloth.engine.model;

import org.gearsloth.task.internal.KeyOptions;

/**
 * The caller's own name for a task.
 *
 * @param rememberMillis how long the key stays taken after the task's end, or 0
 * @param latestDue the time past which no replacement may put the task off, or 0
 */
public record TaskKey(String name, long rememberMillis, long latestDue) {
    static TaskKey of(KeyOptions options, long now) {
        long latestDue = options.maxWaitMillis() == 0 ? 0 : DueTimes.later(now, options.maxWaitMillis());
        return new TaskKey(options.key(), options.rememberMillis(), latestDue);
    }
}
