package org.gearsloth.task.internal.cron;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Excerpt;

/**
 * A cron expression on a calendar that has no zone, and so no clock changes. Each number has a bit for each value of
 * its field, so two spellings of a schedule are equal.
 */
record CronCalendar(long seconds, long minutes, long hours, CronDays days, long months, boolean fixedTimeOfDay) {
    /** Longer than the longest true wait: the 40 years between two 29 Februaries on one weekday. */
    static final int HORIZON_YEARS = 50;

    private static final int NONE = Long.SIZE;
    private static final Map<String, String> NICKNAMES = Map.of(
            "@yearly", "0 0 1 1 *",
            "@annually", "0 0 1 1 *",
            "@monthly", "0 0 1 * *",
            "@weekly", "0 0 * * 0",
            "@daily", "0 0 * * *",
            "@midnight", "0 0 * * *",
            "@hourly", "0 * * * *",
            "@every_minute", "* * * * *",
            "@every_second", "* * * * * *");

    /** Adds to {@code warnings} what is allowed, but hardly meant. */
    static CronCalendar of(String expression, List<String> warnings) {
        String[] fields = fields(expression);
        return new CronCalendar(
                CronField.SECOND.values(fields[0], warnings),
                CronField.MINUTE.values(fields[1], warnings),
                CronField.HOUR.values(fields[2], warnings),
                CronDays.of(fields[3], fields[5], warnings),
                CronField.MONTH.values(fields[4], warnings),
                !isWildcard(fields[1]) && !isWildcard(fields[2]));
    }

    static BadInputException refusal(String cause) {
        return new BadInputException("\"cron\" is not a schedule: " + cause);
    }

    /** Finds the first match strictly after a whole second. */
    Optional<LocalDateTime> next(LocalDateTime after) {
        LocalDateTime from = after.plusSeconds(1);
        LocalDate today = from.toLocalDate();
        Optional<LocalTime> later = firstTime(from.toLocalTime());
        return firstDay(later.isPresent() ? today : today.plusDays(1))
                .flatMap(day -> (day.equals(today) ? later : firstTime(LocalTime.MIDNIGHT)).map(day::atTime));
    }

    private Optional<LocalDate> firstDay(LocalDate from) {
        YearMonth month = YearMonth.from(from);
        for (int i = 0; i < 12 * HORIZON_YEARS; i++, month = month.plusMonths(1)) {
            if ((months & (1L << month.getMonthValue())) != 0) {
                int day = first(days.in(month), i == 0 ? from.getDayOfMonth() : 1);
                if (day != NONE) {
                    return Optional.of(month.atDay(day));
                }
            }
        }
        return Optional.empty();
    }

    private Optional<LocalTime> firstTime(LocalTime from) {
        for (int hour = first(hours, from.getHour()); hour != NONE; hour = first(hours, hour + 1)) {
            boolean sameHour = hour == from.getHour();
            int minute = first(minutes, sameHour ? from.getMinute() : 0);
            for (; minute != NONE; minute = first(minutes, minute + 1)) {
                int second = first(seconds, sameHour && minute == from.getMinute() ? from.getSecond() : 0);
                if (second != NONE) {
                    return Optional.of(LocalTime.of(hour, minute, second));
                }
            }
        }
        return Optional.empty();
    }

    /** Whether a field runs through its whole range. {@code 0/N} is how Quartz writes a step from the start. */
    private static boolean isWildcard(String field) {
        return Stream.of(field.split(",", -1)).anyMatch(item -> item.startsWith("*") || item.matches("0+/\\d+"));
    }

    private static int first(long values, int from) {
        return Long.numberOfTrailingZeros(values & (-1L << from));
    }

    private static String[] fields(String expression) {
        String line = expression.strip().toLowerCase(Locale.ROOT);
        line = NICKNAMES.getOrDefault(line, line);
        if (line.startsWith("@")) {
            throw refusal(Excerpt.of(line)
                    + " is not @yearly, @annually, @monthly, @weekly, @daily, @midnight, @hourly or @every LENGTH");
        }
        String[] fields = line.split("\\s+", -1);
        // Quartz has a seventh field, for the year, and always a ? in a day field.
        boolean quartz = fields.length == 7 && (fields[3].equals("?") || fields[5].equals("?"));
        if (quartz && !fields[6].equals("*")) {
            throw refusal("a year can only be *; start the series with \"at\", and cancel it to end it: "
                    + Excerpt.of(expression));
        }
        if (fields.length != 5 && fields.length != 6 && !quartz) {
            throw refusal("it needs 5 fields, or 6 with seconds first: " + Excerpt.of(expression));
        }
        return fields.length == 5 ? ("0 " + line).split("\\s+", -1) : fields;
    }
}
