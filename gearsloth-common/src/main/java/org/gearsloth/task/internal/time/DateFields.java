package org.gearsloth.task.internal.time;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields found in a written date, and the instant that they mean together. */
final class DateFields {
    enum Field {
        YEAR,
        MONTH,
        DAY,
        WEEKDAY,
        HOUR,
        MINUTE,
        SECOND,
        MILLI,
        /** 0 for AM and 12 for PM. */
        HALF,
        OFFSET;

        String label() {
            return this == HALF ? "AM or PM" : name().toLowerCase(Locale.ROOT);
        }
    }

    private final Map<Field, Integer> values = new EnumMap<>(Field.class);
    private final boolean mailForm;
    private boolean centuryUnknown;
    private @Nullable String zone;
    private @Nullable String comment;

    DateFields(boolean mailForm) {
        this.mailForm = mailForm;
    }

    boolean has(Field field) {
        return values.containsKey(field);
    }

    void set(Field field, int value) {
        if (values.put(field, value) != null) {
            throw new DateTimeException("it has more than one " + field.label());
        }
    }

    void centuryUnknown() {
        centuryUnknown = true;
    }

    void zone(String name) {
        if (zone != null && !(ZoneNames.isUtc(zone) && ZoneNames.isUtc(name))) {
            throw new DateTimeException("it has an unknown word, or more than one time zone");
        }
        zone = name;
    }

    void comment(String text) {
        comment = text;
    }

    long toEpochMillis(ZoneId localZone) {
        LocalDateTime time = date().atStartOfDay().plus(timeOfDay());
        // As in JavaScript, a skipped time moves on by the gap and a repeated one means the first.
        return time.atZone(zoneAt(time, localZone)).toInstant().toEpochMilli();
    }

    private LocalDate date() {
        int month = within(Field.MONTH, 1, 12);
        int year = within(Field.YEAR, 0, 999_999);
        int day = within(Field.DAY, 1, 31);
        if (centuryUnknown) {
            // The rule of RFC 2822 and JavaScript, unless the weekday shows that a later year is meant.
            boolean later = year < 50 || (has(Field.WEEKDAY) && fallsOnWeekday(YearMonth.of(2000 + year, month), day));
            year += later ? 2000 : 1900;
        }
        YearMonth yearMonth = YearMonth.of(year, month);
        if (!yearMonth.isValidDay(day)) {
            throw new DateTimeException(yearMonth + " has no day " + day);
        }
        if (has(Field.WEEKDAY) && !fallsOnWeekday(yearMonth, day)) {
            throw new DateTimeException("the weekday is not that of " + yearMonth.atDay(day));
        }
        return yearMonth.atDay(day);
    }

    private boolean fallsOnWeekday(YearMonth month, int day) {
        return month.isValidDay(day) && month.atDay(day).getDayOfWeek().getValue() == get(Field.WEEKDAY);
    }

    private Duration timeOfDay() {
        int hour = has(Field.HALF) ? within(Field.HOUR, 0, 12) % 12 + get(Field.HALF) : get(Field.HOUR);
        int minute = get(Field.MINUTE);
        int second = get(Field.SECOND);
        Duration time = Duration.ofSeconds((hour * 60L + minute) * 60 + second).plusMillis(get(Field.MILLI));
        // ISO 8601 allows 24:00, and 60 for a leap second.
        if (minute > 59 || second > (minute == 59 ? 60 : 59) || (hour > 23 && !time.equals(Duration.ofDays(1)))) {
            throw new DateTimeException("there is no such time of day");
        }
        return time;
    }

    private ZoneId zoneAt(LocalDateTime time, ZoneId localZone) {
        if (has(Field.OFFSET)) {
            ZoneOffset offset = ZoneOffset.ofTotalSeconds(get(Field.OFFSET));
            if (zone != null && !ZoneNames.allows(zone, time, offset)) {
                throw new DateTimeException("the offset and the time zone's name disagree");
            }
            return offset;
        }
        // A comment usually repeats the zone. If it is all there is, ignoring it would give the wrong time.
        String name = zone != null ? zone : comment;
        return name == null ? localZone : ZoneNames.resolve(name, time, localZone, mailForm);
    }

    private int get(Field field) {
        return values.getOrDefault(field, 0);
    }

    private int within(Field field, int least, int most) {
        if (!has(field)) {
            throw new DateTimeException("it has no " + field.label());
        }
        int value = get(field);
        if (value < least || value > most) {
            throw new DateTimeException("there is no " + field.label() + " " + value);
        }
        return value;
    }
}
