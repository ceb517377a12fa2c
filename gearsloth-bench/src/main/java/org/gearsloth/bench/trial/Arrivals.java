package org.gearsloth.bench.trial;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;

/** The worker's job: to note when each task of a trial came. A payload starts with its task's number. */
public final class Arrivals {
    public static final int PAYLOAD_BYTES = 100;
    private static final int DIGITS = 10;

    /** Epoch microseconds, or 0 for a task that has not come. */
    private long[] times = new long[1024];

    private int first;
    private int issued;
    private int arrived;
    private int repeats;

    public static long nowMicros() {
        Instant now = Instant.now();
        return now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
    }

    /** The number of a payload's task. */
    public static int number(String payload) {
        return Integer.parseInt(payload, 0, DIGITS, 10);
    }

    /** Makes the payload of the trial's next task. No two are the same. */
    public synchronized String issue() {
        if (issued == times.length) {
            times = Arrays.copyOf(times, 2 * issued);
        }
        times[issued] = 0;
        String number = Integer.toString(first + issued++);
        return "0".repeat(DIGITS - number.length()) + number + "x".repeat(PAYLOAD_BYTES - DIGITS);
    }

    public synchronized void note(byte[] payload) {
        int index = number(new String(payload, 0, DIGITS, US_ASCII)) - first;
        if (index < 0 || times[index] != 0) {
            repeats++;
            return;
        }
        times[index] = nowMicros();
        if (++arrived == issued) {
            notifyAll();
        }
    }

    /** Ends a trial once each task has come, and returns the times in the order of issue. */
    public synchronized long[] collect(Duration patience) throws InterruptedException {
        for (int before = -1; arrived < issued; ) {
            if (arrived == before) {
                throw new IllegalStateException((issued - arrived) + " of " + issued + " tasks never ran");
            }
            before = arrived;
            wait(patience.toMillis());
        }
        if (repeats > 0) {
            throw new IllegalStateException("tasks ran again, " + repeats + " in all");
        }
        long[] trial = Arrays.copyOf(times, issued);
        first += issued;
        issued = 0;
        arrived = 0;
        return trial;
    }
}
