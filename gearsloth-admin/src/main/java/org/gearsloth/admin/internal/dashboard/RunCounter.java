package org.gearsloth.admin.internal.dashboard;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.gearsloth.task.internal.cron.Interval;
import org.gearsloth.task.internal.cron.Recurrence;

/** Counts the times of schedules. A crontab schedule has to be walked, so series that share one share its counts. */
final class RunCounter {
    private record Span(long after, long until) {}

    private record Timetable(Recurrence schedule, Map<Span, Long> counts) {}

    private final List<Timetable> timetables = new ArrayList<>();

    /** Returns a function of two times, which counts a series' times after the first, up to the second. */
    LongBinaryOperator of(Recurrence schedule, long anchor) {
        if (schedule instanceof Interval interval) {
            long millis = interval.millis();
            return (after, until) ->
                    Math.max(0, Math.floorDiv(until - anchor, millis) - Math.floorDiv(after - anchor, millis));
        }
        Map<Span, Long> counts = countsOf(schedule);
        return (after, until) ->
                after >= until ? 0 : counts.computeIfAbsent(new Span(after, until), span -> walk(schedule, span));
    }

    private Map<Span, Long> countsOf(Recurrence schedule) {
        for (Timetable known : timetables) {
            if (known.schedule.sameAs(schedule)) {
                return known.counts;
            }
        }
        Timetable added = new Timetable(schedule, new HashMap<>());
        timetables.add(added);
        return added.counts;
    }

    private static long walk(Recurrence schedule, Span span) {
        LongUnaryOperator next = time -> schedule.next(time, 0).orElse(Long.MAX_VALUE);
        return LongStream.iterate(next.applyAsLong(span.after), time -> time <= span.until, next)
                .count();
    }
}
