package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.SecureRandom;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Makes ids in base 32: 50 bits of time, 40 random bits for the process, and 40 of a counter with a random start. Being
 * in order, they land at the end of an index, and being made here, an insert whose commit was lost can be checked.
 */
public final class TaskIds {
    public static final int MAX_BYTES = 40;

    private static final byte[] DIGITS = "0123456789abcdefghjkmnpqrstvwxyz".getBytes(US_ASCII);
    private static final char OCCURRENCE = '.';
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final long PROCESS = RANDOM.nextLong();
    private static final AtomicLong COUNTER = new AtomicLong(RANDOM.nextLong());

    private TaskIds() {}

    public static String next(long now) {
        byte[] id = new byte[26];
        encode(now, id, 0, 10);
        encode(PROCESS, id, 10, 18);
        encode(COUNTER.incrementAndGet(), id, 18, 26);
        return new String(id, US_ASCII);
    }

    /** Returns when an id was made, unless it has another form, as those of release 0.3 have. */
    public static OptionalLong timeOf(String id) {
        String digits = new String(DIGITS, US_ASCII);
        if (id.length() < 26 || !id.chars().limit(10).allMatch(digit -> digits.indexOf(digit) >= 0)) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(
                id.chars().limit(10).mapToLong(digits::indexOf).reduce(0, (time, digit) -> time * 32 + digit));
    }

    /** A short text that no process makes twice. */
    public static String nonce() {
        byte[] nonce = new byte[16];
        encode(PROCESS, nonce, 0, 8);
        encode(COUNTER.incrementAndGet(), nonce, 8, 16);
        return new String(nonce, US_ASCII);
    }

    /** What the ids of a series' occurrences start with. */
    public static String occurrencePrefix(String series) {
        return series + OCCURRENCE;
    }

    public static @Nullable String seriesOf(String id) {
        int dot = id.indexOf(OCCURRENCE);
        return dot < 0 ? null : id.substring(0, dot);
    }

    private static void encode(long value, byte[] id, int from, int to) {
        long rest = value;
        for (int i = to - 1; i >= from; i--, rest >>>= 5) {
            id[i] = DIGITS[(int) (rest & 31)];
        }
    }
}
