package org.gearsloth.admin.internal.check;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Numbers and texts as people read them. */
public final class Words {
    private static final long MINUTE = 60_000;
    private static final long HOUR = 60 * MINUTE;
    private static final long DAY = 24 * HOUR;

    private static final int ERROR_CHARS = 160;

    private Words() {}

    /** Such as "1 task" or "12,000 tasks". */
    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** Such as "45s", "15m", "3h" or "2d", rounded down. */
    public static String age(long millis) {
        if (millis >= 2 * HOUR) {
            return millis >= 2 * DAY ? millis / DAY + "d" : millis / HOUR + "h";
        }
        return millis >= 2 * MINUTE ? millis / MINUTE + "m" : Math.max(0, millis) / 1000 + "s";
    }

    /** A text of at most so many characters. */
    public static String shorten(String text, int most) {
        return text.codePointCount(0, text.length()) <= most
                ? text
                : text.substring(0, text.offsetByCodePoints(0, most - 3)) + "...";
    }

    /** The start of an error, to end a sentence with. */
    static String cause(@Nullable String error) {
        return error == null ? "" : ": " + shorten(error, ERROR_CHARS);
    }

    /** A word that a shell passes on as it is. */
    public static String shell(String word) {
        return word.matches("[\\w.:/@+][\\w.:/@+-]*") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
