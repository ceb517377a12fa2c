package org.gearsloth.task.internal;

import org.jspecify.annotations.Nullable;

/**
 * A task's key, and the options that go with it.
 *
 * @param rememberMillis how long the key stays taken after the task's end, or 0
 * @param maxWaitMillis how long replacements may put the task off, or 0 for no limit
 */
public record KeyOptions(String key, boolean replace, long rememberMillis, long maxWaitMillis) {
    /** Returns null for a task without a key. */
    static @Nullable KeyOptions of(Fields options) {
        String key = TaskOptions.name(options, "key");
        boolean replace =
                TaskOptions.choice(options, "on_conflict", "keep", "replace").equals("REPLACE");
        long remember = options.positiveMillis("remember");
        long maxWait = options.positiveMillis("max_wait");
        if (remember > 0 && key == null) {
            throw options.invalid("remember", "needs a key, as in {\"key\": \"event:17\", \"remember\": \"1d\"}");
        }
        if (maxWait > 0 && (key == null || !replace)) {
            throw options.invalid(
                    "max_wait",
                    "needs a key that is replaced, as in"
                            + " {\"key\": \"index:17\", \"on_conflict\": \"replace\", \"max_wait\": \"5m\"}");
        }
        if (maxWait > 0 && (options.get("cron") != null || options.get("every") != null)) {
            throw options.invalid(
                    "max_wait", "does not apply to a series, which keeps its next time when it is replaced");
        }
        return key == null ? null : new KeyOptions(key, replace, remember, maxWait);
    }
}
