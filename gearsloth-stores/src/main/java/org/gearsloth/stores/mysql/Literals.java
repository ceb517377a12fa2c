package org.gearsloth.stores.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Puts values in the place of a statement's marks. Nothing is escaped: texts and bytes go in hexadecimal, which means
 * the same in every character set and SQL mode, and which the server reads faster than a quoted text. It all goes into
 * one array, since a text for each value would be an eighth of the daemon's garbage.
 */
final class Literals {
    private static final byte[] DIGITS = "0123456789abcdef".getBytes(UTF_8);
    private static final byte[] NULL = "NULL".getBytes(UTF_8);
    private static final int LONGEST_NUMBER = 20;

    private byte[] text;
    private int length;

    private Literals(int capacity) {
        text = new byte[capacity];
    }

    static String fill(String sql, @Nullable Object... values) {
        if (values.length == 0) {
            return sql;
        }
        Literals filled = new Literals(sql.length() + likelyLength(values));
        int next = 0;
        for (byte character : sql.getBytes(UTF_8)) {
            if (character == '?') {
                filled.add(values[next++]);
            } else {
                filled.reserve(1);
                filled.text[filled.length++] = character;
            }
        }
        return new String(filled.text, 0, filled.length, UTF_8);
    }

    private static int likelyLength(@Nullable Object... values) {
        int length = LONGEST_NUMBER;
        for (Object value : values) {
            length += value instanceof byte[] bytes
                    ? 2 * bytes.length + 2
                    : value instanceof String string ? 2 * string.length() + 2 : 13;
        }
        return length;
    }

    private void add(@Nullable Object value) {
        if (value == null) {
            reserve(NULL.length);
            System.arraycopy(NULL, 0, text, length, NULL.length);
            length += NULL.length;
        } else if (value instanceof Number number) {
            addDecimal(number.longValue());
        } else {
            addHexadecimal(value instanceof byte[] bytes ? bytes : ((String) value).getBytes(UTF_8));
        }
    }

    private void addDecimal(long number) {
        reserve(LONGEST_NUMBER);
        if (number < 0) {
            text[length++] = '-';
        }
        for (long rest = number / 10; rest != 0; rest /= 10) {
            length++;
        }
        int at = length++;
        long rest = number;
        do {
            text[at--] = DIGITS[(int) Math.abs(rest % 10)];
            rest /= 10;
        } while (rest != 0);
    }

    private void addHexadecimal(byte[] bytes) {
        reserve(2 * bytes.length + 3);
        byte[] to = text;
        int at = length;
        to[at++] = 'x';
        to[at++] = '\'';
        for (byte each : bytes) {
            to[at++] = DIGITS[(each >> 4) & 15];
            to[at++] = DIGITS[each & 15];
        }
        to[at++] = '\'';
        length = at;
    }

    private void reserve(int more) {
        if (length + more > text.length) {
            text = Arrays.copyOf(text, 2 * (length + more));
        }
    }
}
