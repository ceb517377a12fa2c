package org.gearsloth.system.mixed.app;

import java.util.ArrayList;
import java.util.List;

/**
 * A task as the application writes it. Unless it is a series, no other task of its function has its payload.
 *
 * @param options the fields of its {@code gearsloth} object
 */
public record TaskSpec(String function, String payload, long delayMillis, List<String> options) {
    public static TaskSpec of(String function, Object payload) {
        return new TaskSpec(function, payload.toString(), 0, List.of());
    }

    public TaskSpec after(long millis) {
        return new TaskSpec(function, payload, millis, options);
    }

    /** Adds an option whose value is a text. */
    public TaskSpec with(String option, Object text) {
        return withJson(option, "'" + text + "'");
    }

    /** Adds an option whose value is JSON, with apostrophes for quotes. */
    public TaskSpec withJson(String option, Object json) {
        List<String> more = new ArrayList<>(options);
        more.add("'" + option + "':" + json);
        return new TaskSpec(function, payload, delayMillis, more);
    }

    public String toJson() {
        String after = delayMillis == 0 ? "" : ",'after':'" + delayMillis + "ms'";
        return "{'func_name':'%s','payload':'%s'%s,'gearsloth':{%s}}"
                .formatted(function, payload, after, String.join(",", options))
                .replace('\'', '"');
    }
}
