package org.gearsloth.engine.model;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.gearsloth.task.internal.cron.Recurrence;

/**
 * The latest spans of time in which a series has had all its occurrences. After the clock steps back, the series goes
 * on outside them.
 *
 * @param bounds each span's first and last occurrence, the latest span last
 */
public record FiredSpans(List<Long> bounds) {
    private static final int MAX_SPANS = 8;

    public FiredSpans {
        if (bounds.size() % 2 != 0) {
            throw new IllegalArgumentException("A span has two bounds");
        }
    }

    /** Whether the series has had an occurrence after this time. */
    public boolean reachesPast(long time) {
        return bounds.stream().anyMatch(bound -> bound > time);
    }

    public FiredSpans plus(long occurrence, Recurrence recurrence, long anchor) {
        List<Long> more = new ArrayList<>(bounds);
        int last = more.size() - 1;
        if (last > 0 && recurrence.next(more.get(last), anchor).equals(OptionalLong.of(occurrence))) {
            more.set(last, occurrence);
        } else {
            more.addAll(List.of(occurrence, occurrence));
        }
        return new FiredSpans(more.subList(Math.max(0, more.size() - 2 * MAX_SPANS), more.size()));
    }

    /** The first occurrence after a time that the series has not had. */
    public OptionalLong next(long after, Recurrence recurrence, long anchor) {
        OptionalLong next = recurrence.next(after, anchor);
        for (int i = 0; next.isPresent() && i < bounds.size(); i += 2) {
            if (bounds.get(i) <= next.getAsLong() && next.getAsLong() <= bounds.get(i + 1)) {
                return next(bounds.get(i + 1), recurrence, anchor);
            }
        }
        return next;
    }
}
