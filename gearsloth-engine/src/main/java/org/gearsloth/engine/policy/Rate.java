package org.gearsloth.engine.policy;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** So many deliveries in a second, a minute, an hour or a day. */
public record Rate(long count, char unit) {
    private static final Pattern FORM =
            Pattern.compile("(\\d{1,9}) */ *(s|sec|second|m|min|minute|h|hour|d|day)", Pattern.CASE_INSENSITIVE);

    /** Returns null if the text is no rate. */
    static @Nullable Rate parse(String text) {
        Matcher form = FORM.matcher(text.strip());
        return form.matches()
                        && Long.parseLong(form.group(1)) > 0
                        && !form.group(2).equals("M")
                ? new Rate(
                        Long.parseLong(form.group(1)),
                        Character.toLowerCase(form.group(2).charAt(0)))
                : null;
    }

    /** The time between two deliveries, rounded up. */
    public long intervalMicros() {
        long seconds = switch (unit) {
            case 's' -> 1;
            case 'm' -> 60;
            case 'h' -> 3600;
            default -> 86_400;
        };
        return (seconds * 1_000_000 + count - 1) / count;
    }

    @Override
    public String toString() {
        return count + "/" + unit;
    }
}
