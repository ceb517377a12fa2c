package org.gearsloth.task.internal;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.gearsloth.task.internal.input.Excerpt;
import org.gearsloth.task.internal.json.Json;

/** Finds fields that are the user's own, but look like a try at a time or an option. */
final class StrayFields {
    private static final int MAX_WARNINGS = 3;
    private static final int MAX_NAME_BYTES = 32;

    /** In lower case and without separators. Most are what other job queues call them. */
    private static final Set<String> TIMES = Set.of(("at after in when wait due eta countdown delay delayed delayms"
                    + " delaysec delaysecs delayseconds delayuntil afterms afterseconds runat runin runafter dueat"
                    + " startat startin startafter executeat executeafter performat performin processat processin"
                    + " enqueueat availableat scheduleat scheduledat scheduledfor scheduletime notbefore")
            .split(" "));

    private static final Set<String> SCHEDULES = Set.of("schedule", "crontab", "interval", "repeat");

    /** Options whose names are too likely to be a field of the user's own to warn of. */
    private static final Set<String> EVERYDAY_WORDS = Set.of("timeout", "deliveries", "input", "remember");

    private StrayFields() {}

    /** For a task that names no time, and so runs at once. */
    static void warn(Json task, List<String> warnings) {
        task.forEachMember((name, value) -> {
            if (warnings.size() >= MAX_WARNINGS || name.size() > MAX_NAME_BYTES || value.kind() == Json.Kind.NULL) {
                return;
            }
            String text = name.text();
            String advice = TaskFields.NAMES.contains(text) ? "" : advice(plain(text));
            if (!advice.isEmpty()) {
                warnings.add("The field " + Excerpt.of(text)
                        + " was taken as your own and changes nothing, so the task runs once and at once; " + advice);
            }
        });
    }

    private static String advice(String name) {
        if (TIMES.contains(name)) {
            return "a time goes in \"at\" or \"after\"";
        }
        if (SCHEDULES.contains(name)) {
            return "a schedule goes in \"gearsloth\": {\"cron\": ...} or {\"every\": ...}";
        }
        for (String option : TaskOptions.NAMES) {
            if (plain(option).equals(name) && !EVERYDAY_WORDS.contains(name)) {
                return "an option goes in \"gearsloth\": {\"" + option + "\": ...}";
            }
        }
        return name.equals("gearsloth") ? "the options go in \"gearsloth\", in lower case" : "";
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replace("_", "").replace("-", "").replace(" ", "");
    }
}
