package org.gearsloth.task.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.gearsloth.task.internal.input.BadInputException;

/**
 * A JSON value as a view of the bytes that it came in. A tree would take many times the memory of a large task, and
 * would not give users' fields and numbers back as they were written.
 */
public final class Json {
    public static final int MAX_DEPTH = 255;

    private static final int EXCERPT_BYTES = 60;

    public enum Kind {
        OBJECT,
        ARRAY,
        STRING,
        NUMBER,
        BOOLEAN,
        NULL
    }

    private final byte[] source;
    private final int from;
    private final int to;

    private Json(byte[] source, int from, int to) {
        this.source = source;
        this.from = from;
        this.to = to;
    }

    public static Json parse(byte[] bytes) {
        return parse(bytes, MAX_DEPTH);
    }

    public static Json parse(byte[] bytes, int maxDepth) {
        if (bytes.length >= 2 && (bytes[0] == 0 || bytes[1] == 0 || (bytes[0] & bytes[1] & 0xfe) == 0xfe)) {
            throw new BadInputException("Invalid JSON: it must be UTF-8, and this looks like UTF-16 or binary data");
        }
        int from = start(bytes);
        return new Json(bytes, from, JsonChecker.check(bytes, from, maxDepth));
    }

    /** Whether some bytes are an array, if they are JSON at all. */
    public static boolean startsAsArray(byte[] bytes) {
        int from = start(bytes);
        return from < bytes.length && bytes[from] == '[';
    }

    /** Where the value starts, past any byte-order mark and space. */
    private static int start(byte[] bytes) {
        boolean marked =
                bytes.length >= 3 && bytes[0] == (byte) 0xef && bytes[1] == (byte) 0xbb && bytes[2] == (byte) 0xbf;
        return skipSpace(bytes, marked ? 3 : 0);
    }

    public Kind kind() {
        return switch (source[from]) {
            case '{' -> Kind.OBJECT;
            case '[' -> Kind.ARRAY;
            case '"' -> Kind.STRING;
            case 't', 'f' -> Kind.BOOLEAN;
            case 'n' -> Kind.NULL;
            default -> Kind.NUMBER;
        };
    }

    /** How many bytes come before it in what it was parsed from. */
    public int offset() {
        return from;
    }

    public int size() {
        return to - from;
    }

    /** Visits an object's names and values, in order. */
    public void forEachMember(BiConsumer<Json, Json> visitor) {
        for (int at = skipSpace(source, from + 1); at < to - 1; ) {
            Json name = valueAt(at);
            Json value = valueAt(name.afterSeparator());
            visitor.accept(name, value);
            at = value.afterSeparator();
        }
    }

    /** Visits an array's elements, in order. */
    public void forEachElement(Consumer<Json> visitor) {
        for (int at = skipSpace(source, from + 1); at < to - 1; ) {
            Json element = valueAt(at);
            visitor.accept(element);
            at = element.afterSeparator();
        }
    }

    /** A string's content, or any other value as it was written. */
    public String text() {
        if (kind() != Kind.STRING) {
            return new String(source, from, size(), UTF_8);
        }
        return hasEscape() ? new String(utf8(), UTF_8) : new String(source, from + 1, size() - 2, UTF_8);
    }

    /** A string's content, or any other value as compact JSON. */
    public byte[] utf8() {
        if (kind() != Kind.STRING) {
            return JsonEscapes.compact(source, from, to);
        }
        return hasEscape()
                ? JsonEscapes.unescape(source, from + 1, to - 1)
                : Arrays.copyOfRange(source, from + 1, to - 1);
    }

    /** The value as it was written. The array may be the one that it was parsed from. */
    public byte[] bytes() {
        return size() == source.length ? source : Arrays.copyOfRange(source, from, to);
    }

    /** The same value, which no longer holds on to what surrounded it. */
    public Json alone() {
        return size() == source.length ? this : new Json(bytes(), 0, size());
    }

    /** The start of the value, for a message. */
    public String excerpt() {
        int end = Math.min(to, from + EXCERPT_BYTES);
        while (end < to && (source[end] & 0xc0) == 0x80) {
            end--; // Not within a character.
        }
        return new String(source, from, end - from, UTF_8).replaceAll("[\\t\\n\\r]\\s*", " ") + (end < to ? "..." : "");
    }

    public boolean isEmptyArray() {
        return kind() == Kind.ARRAY && skipSpace(source, from + 1) == to - 1;
    }

    public boolean isFalse() {
        return source[from] == 'f';
    }

    /** Whether it is {@code ""}, {@code false} or {@code []}, which scripts write for "nothing". */
    public boolean isBlank() {
        return isFalse() || (kind() == Kind.STRING && size() == 2) || isEmptyArray();
    }

    public boolean hasLoneSurrogate() {
        return JsonEscapes.hasLoneSurrogate(source, from, to);
    }

    void copyTo(byte[] target, int offset) {
        System.arraycopy(source, from, target, offset, size());
    }

    static int skipSpace(byte[] bytes, int from) {
        int at = from;
        while (at < bytes.length && isSpace(bytes[at])) {
            at++;
        }
        return at;
    }

    public static boolean isSpace(byte b) {
        return b == ' ' || b == '\n' || b == '\r' || b == '\t';
    }

    private boolean hasEscape() {
        for (int at = from; at < to; at++) {
            if (source[at] == '\\') {
                return true;
            }
        }
        return false;
    }

    /** Where the next value starts, past the colon or comma after this one; or a place past the closing bracket. */
    private int afterSeparator() {
        return skipSpace(source, skipSpace(source, to) + 1);
    }

    private Json valueAt(int start) {
        int at = start;
        int depth = 0;
        do {
            switch (source[at++]) {
                case '"' -> {
                    while (source[at] != '"') {
                        at += source[at] == '\\' ? 2 : 1;
                    }
                    at++;
                }
                case '{', '[' -> depth++;
                case '}', ']' -> depth--;
                default -> {
                    while (depth == 0
                            && source[at] != ','
                            && source[at] != '}'
                            && source[at] != ']'
                            && !isSpace(source[at])) {
                        at++;
                    }
                }
            }
        } while (depth > 0);
        return new Json(source, start, at);
    }
}
