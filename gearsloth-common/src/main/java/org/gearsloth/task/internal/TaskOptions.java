package org.gearsloth.task.internal;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.gearsloth.gearman.Priority;
import org.jspecify.annotations.Nullable;

/** What a task's {@code gearsloth} field asks for. */
public record TaskOptions(
        @Nullable String key,
        boolean replace,
        @Nullable Cron cron,
        @Nullable Backoff backoff,
        Priority priority) {
    static final int MAX_KEY_BYTES = 255;

    /** The options that belong to a series, and not to its occurrences. */
    static final Set<String> OF_SERIES = Set.of("key", "on_conflict", "cron", "timezone");

    private static final Set<String> NAMES = Set.of("key", "on_conflict", "cron", "timezone", "backoff", "priority");
    private static final TaskOptions NONE = new TaskOptions(null, false, null, null, Priority.NORMAL);
    private static final int MAX_TEXT_BYTES = 1000;

    /** How the time between deliveries grows. */
    public record Backoff(double factor, long maxMillis) {
        private static final double JITTER = 0.1;

        long stretch(long millis, int earlierDeliveries) {
            double stretched = millis * Math.pow(factor, earlierDeliveries);
            double most = Math.min(stretched, (double) maxMillis);
            // Downward, so that tasks which have all reached the maximum still spread out; but never below the start.
            double jittered = most * (1 - ThreadLocalRandom.current().nextDouble(JITTER));
            return (long) Math.ceil(Math.max(jittered, (double) Math.min(millis, maxMillis)));
        }
    }

    static TaskOptions of(Fields task) {
        Fields options = task.options("gearsloth", NAMES);
        if (options == null) {
            return NONE;
        }
        return new TaskOptions(
                key(options),
                choice(options, "on_conflict", "keep", "replace").equals("replace"),
                cron(options),
                backoff(options),
                Priority.valueOf(
                        choice(options, "priority", "normal", "high", "low").toUpperCase(Locale.ROOT)));
    }

    /** Half a surrogate pair has no bytes of its own, so two keys that differ in one would pass for the same. */
    static @Nullable String key(Fields fields) {
        Json key = fields.get("key");
        String text = fields.text("key", MAX_KEY_BYTES);
        if (key != null && key.hasLoneSurrogate()) {
            throw fields.invalid("key", "has half a surrogate pair, which UTF-8 cannot hold");
        }
        return text;
    }

    /** The first choice is the default. */
    private static String choice(Fields options, String name, String... choices) {
        String text = options.text(name, MAX_TEXT_BYTES);
        String choice = text == null ? choices[0] : text.strip().toLowerCase(Locale.ROOT);
        if (!List.of(choices).contains(choice)) {
            throw options.invalid(name, "must be one of " + String.join(", ", choices));
        }
        return choice;
    }

    private static @Nullable Cron cron(Fields options) {
        String expression = options.text("cron", MAX_TEXT_BYTES);
        String zone = options.text("timezone", MAX_TEXT_BYTES);
        if (expression == null && zone != null) {
            throw options.invalid("timezone", "applies to \"cron\" only; give \"at\" a zone of its own");
        }
        return expression == null ? null : Cron.parse(expression, zone);
    }

    private static @Nullable Backoff backoff(Fields options) {
        Fields backoff = options.options("backoff", Set.of("factor", "max"));
        if (backoff == null) {
            return null;
        }
        double factor = backoff.number("factor", 2);
        if (factor < 1 || Double.isInfinite(factor)) {
            throw backoff.invalid("factor", "must be a finite number, at least 1");
        }
        long max = backoff.get("max") == null ? Dates.MAX_MILLIS : backoff.millis("max");
        if (max <= 0) {
            throw backoff.invalid("max", "must be positive");
        }
        return new Backoff(factor, max);
    }
}
