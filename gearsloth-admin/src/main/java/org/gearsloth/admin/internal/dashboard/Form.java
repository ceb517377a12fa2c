package org.gearsloth.admin.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.admin.internal.query.Cause;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.SearchText;
import org.gearsloth.engine.web.Refusal;
import org.jspecify.annotations.Nullable;

/** The parameters in a request's URL. An empty one counts as absent. */
record Form(Map<String, String> values) {
    private static final Pattern CURSOR = Pattern.compile("(-?\\d{1,19}):(.*)");

    static Form parse(@Nullable String query) {
        Map<String, String> values = new HashMap<>();
        for (String pair : Objects.requireNonNullElse(query, "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                values.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
            }
        }
        return new Form(values);
    }

    @Nullable
    String get(String name) {
        return values.get(name);
    }

    String require(String name) {
        String value = values.get(name);
        if (value == null) {
            throw new Refusal(400, "The request needs \"" + name + "\"");
        }
        return value;
    }

    OptionalInt number(String name) {
        String value = values.get(name);
        if (value != null && !value.matches("\\d{1,9}")) {
            throw new Refusal(400, "\"" + name + "\" is not a whole number");
        }
        return value == null ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(value));
    }

    /**
     * The state {@code late} is what links of release 1.0 call the phase {@code waiting}. The tasks that cannot be read
     * have a parameter of their own, since their function is the empty text.
     */
    Filter filter() {
        boolean late = "late".equals(get("state"));
        String phases = late ? "waiting" : get("phase");
        String search = get("search");
        String cause = get("cause");
        return (phases == null ? Filter.ANY : Filter.ANY.inPhases(Filter.parsePhases(phases)))
                .inStates(late ? null : get("state"))
                .ofFunction(get("unreadable") == null ? get("function") : "")
                .inGroup(get("group"))
                .withKey(get("key"))
                .failedBy(cause == null ? null : new Cause(cause))
                .containing(search == null ? null : SearchText.everywhere(search));
    }

    /** Where a page starts, unless it is the first. */
    Page.@Nullable Cursor cursor() {
        String text = get("after");
        if (text == null) {
            return null;
        }
        Matcher parts = CURSOR.matcher(text);
        try {
            return new Page.Cursor(Long.parseLong(parts.matches() ? parts.group(1) : ""), parts.group(2));
        } catch (NumberFormatException e) {
            throw new Refusal(400, "\"after\" is not a place in a list");
        }
    }
}
