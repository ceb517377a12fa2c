package org.gearsloth.admin.internal.command;

import java.time.Clock;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Dates;
import org.gearsloth.task.internal.time.Lengths;

/** Times as people type and read them. To a task's lengths and dates, it adds the forms that count from now. */
final class Times {
    private static final Pattern DISTANCE =
            Pattern.compile("(?i)(?:in +|\\+|(-))?(P[T\\d].*|[\\d.]+ ?[a-z].*?)( +ago)?");
    private static final Pattern MONTH = Pattern.compile("(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec");
    private static final String DAY = "(?:next +)?(today|tomorrow|yesterday|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6})";
    private static final String TIME = "(?:at +)?(\\d\\d?(?::\\d| ?[ap]\\.?m\\b).*?)";
    private static final Pattern DAY_FIRST = Pattern.compile("(?i)" + DAY + "(?:,? +" + TIME + ")?");
    private static final Pattern TIME_FIRST = Pattern.compile("(?i)" + TIME + "(?: +" + DAY + ")?");
    private static final DateTimeFormatter SHOWN = DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm:ss VV", Locale.US);
    private static final List<Map.Entry<String, ChronoUnit>> ROUGH_UNITS = List.of(
            Map.entry("d", ChronoUnit.DAYS), Map.entry("h", ChronoUnit.HOURS), Map.entry("m", ChronoUnit.MINUTES));

    private Times() {}

    /** Reads a length of time, as milliseconds. */
    static long duration(String flag, String text) {
        try {
            return Lengths.parse(text);
        } catch (BadInputException e) {
            throw new UsageException(flag + " " + e.getMessage(), e);
        }
    }

    /**
     * Reads a date, {@code now}, a distance such as {@code +2h} or {@code -30m}, or a day such as {@code tomorrow 9:00}.
     * A time of day alone is today's, and a weekday is the next such day, today included.
     */
    static long moment(String flag, String text, Clock clock) {
        return read(flag, text.strip(), clock, false);
    }

    /** As {@link #moment}, but a time of day or a weekday is the next one that has not passed. */
    static long upcoming(String flag, String text, Clock clock) {
        return read(flag, text.strip(), clock, true);
    }

    static long after(String flag, String duration, Clock clock) {
        long time = clock.millis() + duration(flag, duration);
        if (time > Dates.MAX_MILLIS) {
            throw new UsageException(flag + " reaches past the year 9999");
        }
        return time;
    }

    /** Such as {@code 2031-03-04T05:06:07Z (in 2h)}. */
    static String describe(long time, long now) {
        return Instant.ofEpochSecond(Math.floorDiv(time, 1000)) + " (" + distance(time, now) + ")";
    }

    /** Such as {@code Tue 2031-03-04 07:06:07 Europe/Helsinki}. */
    static String inZone(long time, ZoneId zone) {
        return SHOWN.format(Instant.ofEpochMilli(time).atZone(zone));
    }

    /** Such as {@code in 2h}, {@code now} or {@code 3d ago}. */
    static String distance(long time, long now) {
        long millis = Math.abs(time - now);
        return millis < 1000 ? "now" : time > now ? "in " + roughly(millis) : roughly(millis) + " ago";
    }

    private static long read(String flag, String text, Clock clock, boolean ahead) {
        if (text.equalsIgnoreCase("now")) {
            return clock.millis();
        }
        try {
            return Dates.parse(text, clock.getZone());
        } catch (BadInputException notADate) {
            Matcher dayFirst = DAY_FIRST.matcher(text);
            Matcher timeFirst = TIME_FIRST.matcher(text);
            Matcher distance = DISTANCE.matcher(text);
            boolean skipToday = text.toLowerCase(Locale.ROOT).contains("next ");
            try {
                if (dayFirst.matches()) {
                    String time = dayFirst.group(2) == null ? "0:00" : dayFirst.group(2);
                    return first(days(dayFirst.group(1), clock, ahead, skipToday), time, clock);
                }
                if (timeFirst.matches()) {
                    String day = timeFirst.group(2) == null ? "" : timeFirst.group(2);
                    return first(days(day, clock, ahead, skipToday), timeFirst.group(1), clock);
                }
            } catch (BadInputException e) {
                throw refusal(flag, e);
            }
            if (!distance.matches() || MONTH.matcher(text).find()) {
                throw refusal(flag, notADate);
            }
            return distance.group(1) == null && distance.group(3) == null
                    ? after(flag, distance.group(2), clock)
                    : Math.max(Dates.MIN_MILLIS, clock.millis() - duration(flag, distance.group(2)));
        }
    }

    /** The days that a word may mean, in order. */
    private static List<LocalDate> days(String word, Clock clock, boolean ahead, boolean skipToday) {
        LocalDate today = LocalDate.now(clock);
        String name = word.toUpperCase(Locale.ROOT);
        return switch (name) {
            // From yesterday, since the time may name a zone whose date is behind ours.
            case "" -> ahead ? today.minusDays(1).datesUntil(today.plusDays(3)).toList() : List.of(today);
            case "TODAY" -> List.of(today);
            case "TOMORROW" -> List.of(today.plusDays(1));
            case "YESTERDAY" -> List.of(today.minusDays(1));
            default -> {
                DayOfWeek weekday = Stream.of(DayOfWeek.values())
                        .filter(day -> day.name().startsWith(name))
                        .findFirst()
                        .orElseThrow(() -> new BadInputException("\"" + word + "\" is not a day of the week"));
                LocalDate next = today.plusDays(skipToday ? 1 : 0).with(TemporalAdjusters.nextOrSame(weekday));
                yield ahead ? List.of(next, next.plusWeeks(1)) : List.of(next);
            }
        };
    }

    /** The time on the first of the days when it is still to come, or else on the last. */
    private static long first(List<LocalDate> days, String timeOfDay, Clock clock) {
        long time = 0;
        for (LocalDate day : days) {
            time = Dates.parse(day + " " + timeOfDay, clock.getZone());
            if (time > clock.millis()) {
                break;
            }
        }
        return time;
    }

    private static UsageException refusal(String flag, BadInputException cause) {
        String reason = String.valueOf(cause.getMessage()).replaceFirst("^\"at\" is not a date: ", "");
        return new UsageException(
                flag + " takes a time such as '2031-03-04 05:06', 'tomorrow 9:00', 23:00 or +2h; " + reason, cause);
    }

    private static String roughly(long millis) {
        for (Map.Entry<String, ChronoUnit> rough : ROUGH_UNITS) {
            long unit = rough.getValue().getDuration().toMillis();
            // A little under two, so that a task submitted for 2h from now reads as such.
            if (millis >= unit * 1.95) {
                return (millis + unit / 2) / unit + rough.getKey();
            }
        }
        return millis / 1000 + "s";
    }
}
