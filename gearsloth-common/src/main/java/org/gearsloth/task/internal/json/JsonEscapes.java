package org.gearsloth.task.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Rewrites the escapes of JSON that is known to be valid. The output is never longer than the input. */
final class JsonEscapes {
    private static final int REPLACEMENT = 0xfffd;

    private final byte[] in;
    private final int end;
    private final ByteBuffer out;
    private int at;

    private JsonEscapes(byte[] in, int from, int end) {
        this.in = in;
        this.at = from;
        this.end = end;
        out = ByteBuffer.allocate(end - from);
    }

    /** The UTF-8 that a string's inside stands for. Half a surrogate pair becomes U+FFFD, as in JavaScript. */
    static byte[] unescape(byte[] in, int from, int end) {
        JsonEscapes text = new JsonEscapes(in, from, end);
        while (text.at < end) {
            if (in[text.at] == '\\') {
                int codePoint = text.escape();
                text.put(isSurrogate(codePoint) ? REPLACEMENT : codePoint);
            } else {
                text.out.put(in[text.at++]);
            }
        }
        return text.result();
    }

    /** The value without white space, and with only the escapes that it needs. Numbers keep their digits. */
    static byte[] compact(byte[] in, int from, int end) {
        JsonEscapes json = new JsonEscapes(in, from, end);
        for (boolean quoted = false; json.at < end; ) {
            int start = json.at;
            if (in[start] == '\\') {
                int codePoint = json.escape();
                if (codePoint < ' ' || codePoint == '"' || codePoint == '\\' || isSurrogate(codePoint)) {
                    json.out.put(in, start, json.at - start);
                } else {
                    json.put(codePoint);
                }
            } else {
                quoted ^= in[start] == '"';
                if (quoted || !Json.isSpace(in[start])) {
                    json.out.put(in[start]);
                }
                json.at++;
            }
        }
        return json.result();
    }

    static boolean hasLoneSurrogate(byte[] in, int from, int end) {
        JsonEscapes json = new JsonEscapes(in, from, end);
        while (json.at < end) {
            if (in[json.at] != '\\') {
                json.at++;
            } else if (isSurrogate(json.escape())) {
                return true;
            }
        }
        return false;
    }

    private int escape() {
        byte letter = in[at + 1];
        if (letter != 'u') {
            at += 2;
            return "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(letter));
        }
        char unit = unitAt(at);
        at += 6;
        if (Character.isHighSurrogate(unit)
                && at + 6 <= end
                && in[at] == '\\'
                && in[at + 1] == 'u'
                && Character.isLowSurrogate(unitAt(at))) {
            at += 6;
            return Character.toCodePoint(unit, unitAt(at - 6));
        }
        return unit;
    }

    private char unitAt(int backslash) {
        int unit = 0;
        for (int i = 2; i < 6; i++) {
            unit = unit << 4 | Character.digit(in[backslash + i], 16);
        }
        return (char) unit;
    }

    private static boolean isSurrogate(int codePoint) {
        return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    }

    private void put(int codePoint) {
        if (codePoint < 0x80) {
            out.put((byte) codePoint);
        } else {
            out.put(Character.toString(codePoint).getBytes(UTF_8));
        }
    }

    private byte[] result() {
        return out.hasRemaining() ? Arrays.copyOf(out.array(), out.position()) : out.array();
    }
}
