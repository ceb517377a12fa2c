package org.gearsloth.engine.policy;

import java.util.List;
import java.util.function.ToLongFunction;
import org.gearsloth.task.internal.Backoff;
import org.gearsloth.task.internal.Fields;
import org.jspecify.annotations.Nullable;

/**
 * What a policy sets for the tasks that do not say otherwise. A timeout, a count or an expiry of 0 is not set, and
 * neither is a delay of -1.
 */
public record TaskDefaults(
        long retryDelayMillis,
        @Nullable Backoff backoff,
        long timeoutMillis,
        int deliveries,
        long expiresMillis,
        @Nullable Boolean history) {
    static final TaskDefaults NONE = new TaskDefaults(-1, null, 0, 0, 0, null);

    static final List<String> NAMES = List.of(
            "retry_delay",
            "backoff",
            "timeout",
            "runner_retry_timeout",
            "deliveries",
            "runner_retry_count",
            "expires",
            "history");

    static TaskDefaults parse(Fields fields) {
        return new TaskDefaults(
                fields.get("retry_delay") == null ? -1 : fields.nonNegativeMillis("retry_delay"),
                Backoff.of(fields),
                either(fields, "timeout", "runner_retry_timeout", name -> length(fields, name)),
                (int) either(fields, "deliveries", "runner_retry_count", name -> Policy.count(fields, name)),
                length(fields, "expires"),
                Policy.flag(fields, "history"));
    }

    TaskDefaults over(TaskDefaults fallback) {
        return new TaskDefaults(
                retryDelayMillis >= 0 ? retryDelayMillis : fallback.retryDelayMillis,
                backoff != null ? backoff : fallback.backoff,
                timeoutMillis > 0 ? timeoutMillis : fallback.timeoutMillis,
                deliveries > 0 ? deliveries : fallback.deliveries,
                expiresMillis > 0 ? expiresMillis : fallback.expiresMillis,
                history != null ? history : fallback.history);
    }

    /** Reads a setting that has two names. */
    private static long either(Fields fields, String name, String olderName, ToLongFunction<String> reader) {
        long value = reader.applyAsLong(name);
        long older = reader.applyAsLong(olderName);
        if (value != 0 && older != 0 && value != older) {
            throw fields.invalid(
                    name, "differs from \"" + olderName + "\", which means the same; give only one of them");
        }
        return Math.max(value, older);
    }

    private static long length(Fields fields, String name) {
        long millis = fields.nonNegativeMillis(name);
        if (millis == 0 && fields.get(name) != null) {
            throw fields.invalid(name, "must be a length of time above zero, such as 5m");
        }
        return millis;
    }
}
