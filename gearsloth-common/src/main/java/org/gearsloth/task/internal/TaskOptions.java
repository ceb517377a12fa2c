package org.gearsloth.task.internal;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.cron.Interval;
import org.gearsloth.task.internal.cron.Overlap;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.cron.Schedules;
import org.gearsloth.task.internal.input.Excerpt;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * What a task's {@code gearsloth} field asks for.
 *
 * @param retryDelayMillis -1 if absent
 * @param expiresMillis 0 if absent
 */
public record TaskOptions(
        @Nullable KeyOptions keyOptions,
        @Nullable Recurrence recurrence,
        Overlap overlap,
        @Nullable Backoff backoff,
        Priority priority,
        long retryDelayMillis,
        long expiresMillis,
        @Nullable String group,
        WorkflowOptions workflow) {
    /** How the warning of {@link #keptWarning} starts. */
    public static final String KEPT_WARNING = "The task that has the key ";

    /** How the warning starts that a task with a failure hook has no bound on its deliveries. */
    public static final String NEVER_FAILS_WARNING = "\"on_failure\" may never run";

    static final int MAX_KEY_BYTES = 255;

    /** The options that belong to a series, and not to its occurrences. */
    static final Set<String> OF_SERIES =
            Set.of("key", "on_conflict", "remember", "max_wait", "cron", "timezone", "every", "overlap");

    public static final Set<String> NAMES = Set.of(
            "key",
            "on_conflict",
            "cron",
            "timezone",
            "every",
            "overlap",
            "backoff",
            "priority",
            "retry_delay",
            "expires",
            "group",
            "timeout",
            "deliveries",
            "remember",
            "max_wait",
            "steps",
            "input",
            "on_failure");

    private static final TaskOptions NONE =
            new TaskOptions(null, null, Overlap.ALLOW, null, Priority.NORMAL, -1, 0, null, WorkflowOptions.NONE);
    private static final int MAX_TEXT_BYTES = 1000;

    /** Returns a task's options as they were written, or null if it has none. */
    static @Nullable Fields fieldsOf(Fields task) {
        Json own = task.get("gearsloth");
        // To 0.3 the field was the user's, and so it still is unless it is an object.
        return own == null || own.kind() != Json.Kind.OBJECT ? null : task.options("gearsloth", NAMES);
    }

    static TaskOptions of(@Nullable Fields options) {
        if (options == null) {
            return NONE;
        }
        Recurrence recurrence = recurrence(options);
        if (recurrence == null && options.get("overlap") != null) {
            throw options.invalid("overlap", "applies to a series only; add \"cron\" or \"every\"");
        }
        return new TaskOptions(
                KeyOptions.of(options),
                recurrence,
                Overlap.valueOf(choice(options, "overlap", "allow", "skip", "wait")),
                Backoff.of(options),
                Priority.valueOf(choice(options, "priority", "normal", "high", "low")),
                options.get("retry_delay") == null ? -1 : options.nonNegativeMillis("retry_delay"),
                options.positiveMillis("expires"),
                name(options, "group"),
                WorkflowOptions.of(options));
    }

    public @Nullable String key() {
        return keyOptions == null ? null : keyOptions.key();
    }

    /** Whether the task takes the place of another that has its key. */
    public boolean replace() {
        return keyOptions != null && keyOptions.replace();
    }

    /** The warning for a submit that was answered with the holder of its key, if their schedules differ. */
    public @Nullable String keptWarning(TaskOptions holder) {
        String key = key();
        Recurrence held = holder.recurrence;
        if (key == null || (held == null ? recurrence == null : recurrence != null && held.sameAs(recurrence))) {
            return null;
        }
        return KEPT_WARNING + Excerpt.of(key) + " was kept. It "
                + (held == null ? "does not repeat" : "repeats " + held)
                + (recurrence == null ? "" : ", and not " + recurrence)
                + "; to change it, add \"on_conflict\": \"replace\"";
    }

    /** Half a surrogate pair has no bytes of its own, so two names that differ in one would pass for the same. */
    static @Nullable String name(Fields fields, String field) {
        Json value = fields.get(field);
        String text = fields.text(field, MAX_KEY_BYTES);
        if (value != null && value.hasLoneSurrogate()) {
            throw fields.invalid(field, "has half a surrogate pair, which UTF-8 cannot hold");
        }
        return text;
    }

    /** Returns the choice in capitals. The first is the default. */
    static String choice(Fields options, String name, String... choices) {
        String text = options.text(name, MAX_TEXT_BYTES);
        String choice = text == null ? choices[0] : text.strip().toLowerCase(Locale.ROOT);
        if (!List.of(choices).contains(choice)) {
            throw options.invalid(name, "must be one of " + String.join(", ", choices));
        }
        return choice.toUpperCase(Locale.ROOT);
    }

    private static @Nullable Recurrence recurrence(Fields options) {
        String expression = options.text("cron", MAX_TEXT_BYTES);
        String zone = options.text("timezone", MAX_TEXT_BYTES);
        long every = options.positiveMillis("every");
        if (expression == null) {
            if (zone != null) {
                throw options.invalid("timezone", "applies to \"cron\" only; give \"at\" a zone of its own");
            }
            return every == 0 ? null : new Interval(every);
        }
        if (every != 0) {
            throw options.invalid("every", "cannot stand beside \"cron\"; give one of them");
        }
        return Schedules.parse(expression, zone);
    }
}
