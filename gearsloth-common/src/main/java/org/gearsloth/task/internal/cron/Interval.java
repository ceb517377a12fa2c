package org.gearsloth.task.internal.cron;

import java.util.OptionalLong;
import org.gearsloth.task.internal.time.Dates;
import org.gearsloth.task.internal.time.Lengths;

/** A series with a fixed length of real time between its occurrences. */
public record Interval(long millis) implements Recurrence {
    public Interval {
        if (millis <= 0 || millis > Dates.MAX_MILLIS) {
            throw new IllegalArgumentException("Not an interval: " + millis + " ms");
        }
    }

    @Override
    public OptionalLong next(long after, long anchor) {
        long from = Math.max(Dates.MIN_MILLIS - 1, Math.min(after, Dates.MAX_MILLIS));
        long next = from + millis - Math.floorMod(from - Math.floorMod(anchor, millis), millis);
        return next > Dates.MAX_MILLIS ? OptionalLong.empty() : OptionalLong.of(next);
    }

    @Override
    public boolean sameAs(Recurrence other) {
        return equals(other);
    }

    @Override
    public String toString() {
        return "every " + Lengths.format(millis);
    }
}
