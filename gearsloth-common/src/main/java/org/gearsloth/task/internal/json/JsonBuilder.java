package org.gearsloth.task.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes one JSON object. */
public final class JsonBuilder {
    private byte[] out;
    private int length = 1;

    public JsonBuilder() {
        this(128);
    }

    public JsonBuilder(int expectedBytes) {
        out = new byte[expectedBytes + 2];
        out[0] = '{';
    }

    public JsonBuilder put(String name, @Nullable String text) {
        return putJson(name, text == null ? "null" : quote(text));
    }

    public JsonBuilder put(String name, long number) {
        return putJson(name, Long.toString(number));
    }

    public JsonBuilder put(String name, boolean flag) {
        return putJson(name, Boolean.toString(flag));
    }

    /** Writes an array of strings. */
    public JsonBuilder putTexts(String name, List<String> texts) {
        return putJson(name, array(texts));
    }

    public JsonBuilder putNumber(String name, @Nullable Number number) {
        return putJson(name, String.valueOf(number));
    }

    public JsonBuilder putObject(String name, @Nullable JsonBuilder object) {
        return putJson(name, String.valueOf(object));
    }

    /** Writes an array that has an object for each item. */
    public <T> JsonBuilder putObjects(String name, Collection<T> items, Function<T, JsonBuilder> object) {
        return putJson(
                name, items.stream().map(object).map(JsonBuilder::toString).collect(Collectors.joining(",", "[", "]")));
    }

    /** Copies a value byte for byte. */
    public JsonBuilder putValue(String name, Json value) {
        putJson(name, "");
        append(value);
        return this;
    }

    /** Writes a length of time the way that tasks have it. */
    public JsonBuilder putSeconds(String name, long millis) {
        return putJson(name, BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString());
    }

    /** {@code json} must be a valid value. */
    public JsonBuilder putJson(String name, String json) {
        separate();
        append(quote(name));
        append(':');
        append(json);
        return this;
    }

    /** Copies an object's members byte for byte, but for the named ones. */
    public JsonBuilder putAll(Json object, Predicate<String> leftOut) {
        object.forEachMember((name, value) -> {
            if (!leftOut.test(name.text())) {
                separate();
                append(name);
                append(':');
                append(value);
            }
        });
        return this;
    }

    public boolean isEmpty() {
        return length == 1;
    }

    public byte[] toBytes() {
        byte[] bytes = Arrays.copyOf(out, length + 1);
        bytes[length] = '}';
        return bytes;
    }

    @Override
    public String toString() {
        return new String(toBytes(), UTF_8);
    }

    /** Gives a JSON array of strings. */
    public static String array(List<String> texts) {
        return texts.stream().map(JsonBuilder::quote).collect(Collectors.joining(",", "[", "]"));
    }

    public static String quote(String text) {
        int plain = 0;
        while (plain < text.length() && !needsEscape(text.charAt(plain))) {
            plain++;
        }
        if (plain == text.length()) {
            return '"' + text + '"';
        }
        StringBuilder quoted = new StringBuilder(text.length() + 16).append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ') {
                quoted.append(c < 0x10 ? "\\u000" : "\\u00").append(Integer.toHexString(c));
            } else {
                quoted.append(needsEscape(c) ? "\\" : "").append(c);
            }
        }
        return quoted.append('"').toString();
    }

    private static boolean needsEscape(char c) {
        return c < ' ' || c == '"' || c == '\\';
    }

    private void separate() {
        if (length > 1) {
            append(',');
        }
    }

    private void append(char c) {
        makeRoom(1);
        out[length++] = (byte) c;
    }

    private void append(String json) {
        byte[] bytes = json.getBytes(UTF_8);
        makeRoom(bytes.length);
        System.arraycopy(bytes, 0, out, length, bytes.length);
        length += bytes.length;
    }

    private void append(Json value) {
        makeRoom(value.size());
        value.copyTo(out, length);
        length += value.size();
    }

    private void makeRoom(int bytes) {
        if (length + bytes > out.length) {
            out = Arrays.copyOf(out, length + bytes + length / 2);
        }
    }
}
