package org.gearsloth.task.internal.cron;

import java.util.OptionalLong;

/** When the occurrences of a series fall due. It is immutable, and its {@code toString} suits a message. */
public sealed interface Recurrence permits Cron, Interval {
    /**
     * Finds the first occurrence strictly after a time. All times are epoch milliseconds.
     *
     * @param anchor the series' first due time, or any other of its times; only an interval needs it
     * @return empty if there is none before the year 10000
     */
    OptionalLong next(long after, long anchor);

    /** Tells whether both give the same times, however they were spelled. */
    boolean sameAs(Recurrence other);
}
