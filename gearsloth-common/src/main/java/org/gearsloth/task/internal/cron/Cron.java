package org.gearsloth.task.internal.cron;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.gearsloth.task.internal.input.Excerpt;
import org.gearsloth.task.internal.time.Dates;

/**
 * A crontab schedule in a time zone. It is immutable, and safe to share between threads.
 *
 * <p>A fixed time of day runs once on the days the clocks change: at the change if the time is skipped, and the
 * first time if it is repeated. A schedule with {@code *} or {@code 0/N} in its hour or minute follows real time instead.
 */
public final class Cron implements Recurrence {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long HORIZON_SECONDS = CronCalendar.HORIZON_YEARS * 366 * 86_400L;

    /** The start of 2100, when only a zone's standing rules apply. Fixed, so that the clock decides no refusal. */
    private static final long PROBE_MILLIS = 4_102_444_800_000L;

    private final String expression;
    private final ZoneId zoneId;
    private final ZoneRules zone;
    private final CronCalendar calendar;
    private final List<String> warnings;

    private Cron(String expression, ZoneId zoneId) {
        this.expression = expression;
        this.zoneId = zoneId;
        zone = zoneId.getRules();
        List<String> found = new ArrayList<>();
        calendar = CronCalendar.of(expression, found);
        warnings = found.stream().limit(1).toList();
    }

    static Cron of(String expression, ZoneId zone) {
        Cron cron = new Cron(expression, zone);
        if (cron.next(PROBE_MILLIS).isEmpty()) {
            throw CronCalendar.refusal("it never fires: " + Excerpt.of(expression));
        }
        return cron;
    }

    public ZoneId zone() {
        return zoneId;
    }

    public List<String> warnings() {
        return warnings;
    }

    /**
     * Finds the first occurrence strictly after a time.
     *
     * @param afterEpochMillis the time
     * @return epoch milliseconds, or empty if there is none before the year 10000
     */
    public OptionalLong next(long afterEpochMillis) {
        if (afterEpochMillis >= Dates.MAX_MILLIS) {
            return OptionalLong.empty();
        }
        long after = Math.floorDiv(Math.max(afterEpochMillis, Dates.MIN_MILLIS - 1), 1000);
        long next = calendar.fixedTimeOfDay() ? nextByWallClock(after) : nextByRealTime(after);
        return next > Dates.MAX_MILLIS / 1000 ? OptionalLong.empty() : OptionalLong.of(next * 1000);
    }

    @Override
    public OptionalLong next(long after, long anchor) {
        return next(after);
    }

    @Override
    public boolean sameAs(Recurrence other) {
        return other instanceof Cron cron && calendar.equals(cron.calendar) && zone.equals(cron.zone);
    }

    @Override
    public String toString() {
        return "on " + Excerpt.of(expression) + " in " + zoneId;
    }

    private long nextByWallClock(long after) {
        ZoneOffset offset = zone.getOffset(Instant.ofEpochSecond(after));
        LocalDateTime from = LocalDateTime.ofEpochSecond(after, 0, offset);
        ZoneOffsetTransition overlap = zone.getTransition(from);
        if (overlap != null && offset.equals(overlap.getOffsetAfter())) {
            // The clock shows these times for the second time, and they have had their turn.
            from = overlap.getDateTimeBefore().minusSeconds(1);
        }
        return calendar.next(from).map(this::firstReached).orElse(NEVER);
    }

    private long firstReached(LocalDateTime time) {
        ZoneOffsetTransition change = zone.getTransition(time);
        if (change == null) {
            return time.toEpochSecond(zone.getOffset(time));
        }
        return change.isGap() ? change.toEpochSecond() : time.toEpochSecond(change.getOffsetBefore());
    }

    /** Searches one stretch of constant offset at a time. */
    private long nextByRealTime(long after) {
        Instant start = Instant.ofEpochSecond(after + 1);
        while (start.getEpochSecond() - after < HORIZON_SECONDS) {
            ZoneOffset offset = zone.getOffset(start);
            Optional<LocalDateTime> match = calendar.next(LocalDateTime.ofInstant(start.minusSeconds(1), offset));
            if (match.isEmpty()) {
                break;
            }
            long second = match.get().toEpochSecond(offset);
            ZoneOffsetTransition change = zone.nextTransition(start);
            if (change == null || second < change.toEpochSecond()) {
                return second;
            }
            start = change.getInstant();
        }
        return NEVER;
    }
}
