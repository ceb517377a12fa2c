package org.gearsloth.task.internal.input;

/** A user's text, made short and plain enough for a one-line message. */
public final class Excerpt {
    private static final int LIMIT = 60;

    private Excerpt() {}

    public static String of(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().limit(LIMIT).forEach(c -> quoted.appendCodePoint(isPlain(c) ? c : '?'));
        return quoted.append(quoted.length() <= text.length() ? "...\"" : "\"").toString();
    }

    private static boolean isPlain(int c) {
        return !Character.isISOControl(c) && c != 0x2028 && c != 0x2029 && Character.getType(c) != Character.SURROGATE;
    }
}
