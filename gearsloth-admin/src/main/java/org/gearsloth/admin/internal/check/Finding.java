package org.gearsloth.admin.internal.check;

import java.util.Locale;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Diagnosis} says of one part of an installation.
 *
 * @param subject such as {@code runner}, {@code function send-mail} or {@code series nightly}
 */
public record Finding(
        Level level,
        String subject,
        String detail,
        @Nullable String advice) {
    public enum Level {
        OK,
        NOTE,
        FAULT
    }

    public static Finding ok(String subject, String detail) {
        return new Finding(Level.OK, subject, detail, null);
    }

    public static Finding note(String subject, String detail, String advice) {
        return new Finding(Level.NOTE, subject, detail, advice);
    }

    public static Finding fault(String subject, @Nullable String detail, String advice) {
        return new Finding(Level.FAULT, subject, String.valueOf(detail), advice);
    }

    public JsonBuilder json() {
        return new JsonBuilder()
                .put("status", level.name().toLowerCase(Locale.ROOT))
                .put("subject", subject)
                .put("detail", detail)
                .put("advice", advice);
    }
}
