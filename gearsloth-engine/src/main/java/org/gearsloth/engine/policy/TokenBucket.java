package org.gearsloth.engine.policy;

import org.gearsloth.task.internal.time.Dates;

/**
 * A rate, and how many deliveries may go at once after a quiet time. The whole state of a bucket is one time, its
 * <i>pace</i>: when the next delivery would go if there were no burst, in epoch microseconds.
 */
public record TokenBucket(Rate rate, int burst) {
    private static final long SECOND_MICROS = 1_000_000;

    /**
     * Returns the pace to go on from. A claim that comes up to {@code catchUpMillis} late makes up for the delay, but a
     * longer gap was a quiet time, which earns no more than the burst.
     */
    public long resume(long pace, long now, long catchUpMillis) {
        if (pace < (now - catchUpMillis) * 1000) {
            return now * 1000;
        }
        // A pace further ahead than it can get is from another rate, or from before the clock stepped back.
        long furthest = now * 1000 + burstMicros() + rate.intervalMicros();
        return pace > furthest + SECOND_MICROS ? furthest : pace;
    }

    /** How many deliveries may go now. */
    public int available(long pace, long now) {
        long spare = now * 1000 + burstMicros() - pace;
        return spare < 0 ? 0 : (int) Math.min(Integer.MAX_VALUE, spare / rate.intervalMicros() + 1);
    }

    /** The pace after one delivery. Only the time since its task fell due can be made up for, as the rest was quiet. */
    public long spendOn(long pace, long fellDue, long now) {
        return spend(Math.max(pace, Math.min(fellDue, now) * 1000), 1);
    }

    /** The pace after so many deliveries. A negative number gives them back. */
    public long spend(long pace, long deliveries) {
        return pace + deliveries * rate.intervalMicros();
    }

    /** When the next delivery may go, in epoch milliseconds. */
    public long opensAt(long pace) {
        return (pace - burstMicros() + 999) / 1000;
    }

    /** How many deliveries the bucket allows within a length of time, if it starts full. */
    public int within(long millis) {
        return (int) Math.min(Integer.MAX_VALUE, burst + millis * 1000 / rate.intervalMicros());
    }

    boolean isSlow() {
        return rate.intervalMicros() >= SECOND_MICROS;
    }

    private long burstMicros() {
        return (long) Math.min((burst - 1.0) * rate.intervalMicros(), Dates.MAX_MILLIS * 1000.0);
    }
}
