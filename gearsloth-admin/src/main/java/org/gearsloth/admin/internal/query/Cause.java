package org.gearsloth.admin.internal.query;

import java.util.Comparator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the errors of tasks that failed in the same way have in common: their first line, with gaps for particulars. */
public record Cause(String text) {
    private static final Cause UNREPORTED = new Cause("No error was reported");
    private static final int MAX_CHARS = 200;
    private static final String GAP = "…";

    /** What differs from task to task: an address, a long number or an id. A status code stays. */
    private static final Pattern PARTICULAR =
            Pattern.compile("[\\w.+-]+@[\\w.-]*\\w|[\\w-]*\\d{4}[\\w-]*|\\b(?=\\w*\\d)\\w{12,}");

    public static Cause of(@Nullable String error) {
        String line = error == null ? "" : error.strip().lines().findFirst().orElse("");
        boolean cut = line.codePointCount(0, line.length()) > MAX_CHARS;
        String start = cut ? line.substring(0, line.offsetByCodePoints(0, MAX_CHARS)) + GAP : line;
        return line.isEmpty() ? UNREPORTED : new Cause(PARTICULAR.matcher(start).replaceAll(GAP));
    }

    /** Returns a text that every error with this cause contains. Errors with other causes may contain it too. */
    String longestPiece() {
        return equals(UNREPORTED)
                ? ""
                : Stream.of(text.split(GAP, -1))
                        .max(Comparator.comparingInt(String::length))
                        .orElse("");
    }
}
