package org.gearsloth.task.internal.cron;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;

/** Compares random schedules with a cron daemon that wakes every minute and looks at the clock. */
class CronOracleTest {
    private static final List<String> ZONES =
            List.of("UTC", "Europe/Helsinki", "America/Havana", "Australia/Lord_Howe", "America/Santiago");
    private static final long WINDOW = 70 * 86_400;

    private final Random random = new Random(Long.getLong("seed", 7));

    private record Field(String text, IntPredicate has) {}

    private record Schedule(Field second, Field minute, Field hour, Field day, Field month, Field weekday) {
        String text() {
            return String.join(" ", second.text, minute.text, hour.text, day.text, month.text, weekday.text);
        }

        boolean matches(LocalDateTime time) {
            if (!minute.has.test(time.getMinute()) || !hour.has.test(time.getHour())) {
                return false;
            }
            int number = time.getDayOfWeek().getValue();
            boolean byWeek = weekday.has.test(number) || weekday.has.test(number % 7);
            boolean byMonth = day.has.test(time.getDayOfMonth());
            boolean both = day.text.startsWith("*") || weekday.text.startsWith("*");
            return month.has.test(time.getMonthValue()) && (both ? byWeek && byMonth : byWeek || byMonth);
        }
    }

    @Test
    void agreesWithTheDaemon() {
        for (int i = 0; i < Integer.getInteger("rounds", 60); i++) {
            // Half of them are due every day in the small hours, when the clocks change.
            Field any = new Field("*", value -> true);
            Schedule schedule = i % 2 == 0
                    ? new Schedule(field(0, 59), field(0, 59), field(0, 23), field(1, 31), field(1, 12), field(0, 7))
                    : new Schedule(new Field("0", s -> s == 0), field(0, 59), smallHours(), any, any, any);
            ZoneId zone = ZoneId.of(ZONES.get(random.nextInt(ZONES.size())));
            long after = random.nextLong(1_600_000_000L, 2_000_000_000L);
            ZoneOffsetTransition change = zone.getRules().nextTransition(Instant.ofEpochSecond(after));
            if (change != null && i % 4 != 0) {
                after = change.toEpochSecond() + random.nextInt(-7200, 3600);
            }
            for (int step = 0; step < 4; step++) {
                long expected = daemon(schedule, zone, after);
                assertThat(Math.min(next(schedule, zone, after), after + WINDOW))
                        .as("%s in %s after %s", schedule.text(), zone, Instant.ofEpochSecond(after))
                        .isEqualTo(expected);
                after = expected;
            }
        }
    }

    private long next(Schedule schedule, ZoneId zone, long after) {
        try {
            return Cron.of(schedule.text(), zone)
                            .next(after * 1000 + random.nextInt(1000))
                            .orElseThrow()
                    / 1000;
        } catch (BadInputException refused) {
            assertThat(refused).hasMessageContaining("never fires");
            return Long.MAX_VALUE;
        }
    }

    private static long daemon(Schedule schedule, ZoneId zone, long after) {
        boolean fixed = !(schedule.minute.text + schedule.hour.text).contains("*");
        long start = after / 60 * 60 - 3 * 3600;
        LocalDateTime latest = LocalDateTime.ofInstant(Instant.ofEpochSecond(start - 60), zone);
        for (long now = start; now < after + WINDOW; now += 60) {
            LocalDateTime clock = LocalDateTime.ofInstant(Instant.ofEpochSecond(now), zone);
            boolean isNew = clock.isAfter(latest);
            while (latest.isBefore(clock)) {
                latest = latest.plusMinutes(1);
                if (fixed && latest.isBefore(clock) && schedule.matches(latest) && now > after) {
                    return now;
                }
            }
            if ((isNew || !fixed) && schedule.matches(clock)) {
                for (int second = 0; second < 60; second++) {
                    if (schedule.second.has.test(second) && now + second > after) {
                        return Math.min(now + second, after + WINDOW);
                    }
                }
            }
        }
        return after + WINDOW;
    }

    private Field smallHours() {
        Field hours = field(0, 4);
        return hours.text.contains("*") ? field(0, 23) : hours;
    }

    private Field field(int least, int most) {
        int from = random.nextInt(least, most + 1);
        int to = random.nextInt(from, most + 1);
        int step = random.nextInt(1, most + 1);
        return switch (random.nextInt(7)) {
            case 0 -> new Field("*", value -> true);
            case 1 -> new Field("*/" + step, value -> (value - least) % step == 0);
            case 2 -> new Field("" + from, value -> value == from);
            case 3 -> new Field(from + "-" + to, value -> value >= from && value <= to);
            case 4 -> new Field(from + "-" + to + "/" + step, v -> v >= from && v <= to && (v - from) % step == 0);
            // Not for weekdays, whose two Sundays are one.
            case 5 ->
                most == 7 || from == to || most == 4
                        ? field(least, most)
                        : new Field(to + "-" + from, value -> value >= to || value <= from);
            default -> {
                Field rest = field(least, most);
                yield new Field(to + "," + rest.text, value -> value == to || rest.has.test(value));
            }
        };
    }
}
