package org.gearsloth.task.internal.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.Random;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronTest {
    /** Each row's times are a start and then the occurrences that follow it. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @yearly          || 2021-03-04T05:06Z 2022-01-01T00:00Z
            @annually        || 2021-03-04T05:06Z 2022-01-01T00:00Z
            @monthly         || 2021-03-04T05:06Z 2021-04-01T00:00Z
            @weekly          || 2021-03-04T05:06Z 2021-03-07T00:00Z
            @daily           || 2021-03-04T05:06Z 2021-03-05T00:00Z
            @midnight        || 2021-03-04T05:06Z 2021-03-05T00:00Z
            @hourly          || 2021-03-04T05:06Z 2021-03-04T06:00Z
            */25 * * * * *   || 2021-03-04T05:06:49.999Z 2021-03-04T05:06:50Z 2021-03-04T05:07Z
            0 0 31 * *       || 2021-01-31T00:00Z 2021-03-31T00:00Z 2021-05-31T00:00Z
            0 0 29 Feb *     || 2096-01-01T00:00Z 2096-02-29T00:00Z 2104-02-29T00:00Z
            0 0 29 2 */7     || 2088-03-01T00:00Z 2128-02-29T00:00Z
            0 0 * * SAT-SUN  || 2021-03-04T05:06Z 2021-03-06T00:00Z 2021-03-07T00:00Z 2021-03-13T00:00Z
            0 0 13 * fri     || 2021-03-06T00:00Z 2021-03-12T00:00Z 2021-03-13T00:00Z
            0 0 */2 * fri    || 2021-03-06T00:00Z 2021-03-19T00:00Z
            0 0 30 2 mon     || 2021-03-06T00:00Z 2022-02-07T00:00Z
            30 3 * * *       | Europe/Helsinki | 2021-03-27T01:30Z 2021-03-28T01:00Z 2021-03-29T00:30Z
            30 3 * * *       | Europe/Helsinki | 2021-10-30T00:30Z 2021-10-31T00:30Z 2021-11-01T01:30Z
            30 3 * * *       | Europe/Helsinki | 2021-10-31T01:10Z 2021-11-01T01:30Z
            30 * * * *       | Europe/Helsinki | 2021-03-28T00:00Z 2021-03-28T00:30Z 2021-03-28T01:30Z
            30 * * * *       | Europe/Helsinki | 2021-10-31T00:00Z 2021-10-31T00:30Z 2021-10-31T01:30Z
            0 0 L * *        || 2024-01-30T00:00Z 2024-01-31T00:00Z 2024-02-29T00:00Z 2024-03-31T00:00Z 2024-04-30T00:00Z
            0 0 L 2 *        || 2099-01-01T00:00Z 2099-02-28T00:00Z 2100-02-28T00:00Z
            0 15 10 L-2 * ?  || 2023-01-01T00:00Z 2023-01-29T10:15Z 2023-02-26T10:15Z
            0 0 L-30 * *     || 2023-01-01T00:00Z 2023-03-01T00:00Z 2023-05-01T00:00Z
            0 0 15,L * *     || 2023-02-01T00:00Z 2023-02-15T00:00Z 2023-02-28T00:00Z
            0 0 15W * *      || 2021-05-01T00:00Z 2021-05-14T00:00Z 2021-06-15T00:00Z 2021-07-15T00:00Z 2021-08-16T00:00Z
            0 0 1W * *       || 2021-04-02T00:00Z 2021-05-03T00:00Z 2021-06-01T00:00Z
            0 0 31W * *      || 2021-09-01T00:00Z 2021-10-29T00:00Z 2021-12-31T00:00Z
            0 0 LW * *       || 2020-02-01T00:00Z 2020-02-28T00:00Z 2020-03-31T00:00Z 2020-04-30T00:00Z 2020-05-29T00:00Z
            0 0 L-5W * *     || 2021-06-01T00:00Z 2021-06-25T00:00Z 2021-07-26T00:00Z
            0 0 * * 2L       || 2021-03-01T00:00Z 2021-03-30T00:00Z 2021-04-27T00:00Z
            0 15 10 ? * FRIL || 2021-04-01T00:00Z 2021-04-30T10:15Z 2021-05-28T10:15Z
            0 0 0 ? * L      || 2021-03-01T00:00Z 2021-03-06T00:00Z 2021-03-13T00:00Z
            0 0 * * 6#3      || 2021-03-01T00:00Z 2021-03-20T00:00Z 2021-04-17T00:00Z
            0 0 * * 7#1      || 2021-03-01T00:00Z 2021-03-07T00:00Z 2021-04-04T00:00Z
            0 0 ? 1 MON#1    || 2021-03-01T00:00Z 2022-01-03T00:00Z 2023-01-02T00:00Z
            0 0 * * wed#5    || 2021-01-01T00:00Z 2021-03-31T00:00Z 2021-06-30T00:00Z
            0 0 * 2 mon#5    || 2073-01-01T00:00Z 2112-02-29T00:00Z
            0 0 L * mon      || 2021-03-28T00:00Z 2021-03-29T00:00Z 2021-03-31T00:00Z
            0 15 10 * * ? *  || 2021-03-04T05:06Z 2021-03-04T10:15Z 2021-03-05T10:15Z
            0 0 12 1/5 * ?   || 2021-01-27T00:00Z 2021-01-31T12:00Z 2021-02-01T12:00Z 2021-02-06T12:00Z
            0 10,44 14 ? 3 WED || 2021-03-31T14:00Z 2021-03-31T14:10Z 2021-03-31T14:44Z 2022-03-02T14:10Z
            0 23-01 * * *    || 2021-03-04T05:06Z 2021-03-04T23:00Z 2021-03-05T00:00Z 2021-03-05T01:00Z 2021-03-05T23:00Z
            30,45-15/2 1 * * * || 2021-03-04T01:14Z 2021-03-04T01:15Z 2021-03-04T01:30Z 2021-03-04T01:45Z 2021-03-04T01:47Z
            0 0 1 DEC-FEB *  || 2021-01-01T00:00Z 2021-02-01T00:00Z 2021-12-01T00:00Z
            0 0 * * FRI-MON  || 2021-03-06T00:00Z 2021-03-07T00:00Z 2021-03-08T00:00Z 2021-03-12T00:00Z
            0 0 * * 6-3/2    || 2021-03-05T00:00Z 2021-03-06T00:00Z 2021-03-08T00:00Z 2021-03-10T00:00Z 2021-03-13T00:00Z
            0 0 * April Thursday || 2021-03-04T05:06Z 2021-04-01T00:00Z 2021-04-08T00:00Z
            @every_minute    || 2021-03-04T05:06Z 2021-03-04T05:07Z
            0 9 * * *        | europe/berlin   | 2021-03-04T05:06Z 2021-03-04T08:00Z
            CRON_TZ=Asia/Tokyo 0 6 * * ? || 2021-03-04T05:06Z 2021-03-04T21:00Z
            TZ=asia/tokyo @daily | Asia/Tokyo  | 2021-03-04T05:06Z 2021-03-04T15:00Z
            30 3 * * SUNL    | Europe/Helsinki | 2021-03-01T00:00Z 2021-03-28T01:00Z 2021-04-25T00:30Z
            30 3 L * *       | Europe/Helsinki | 2021-10-01T00:00Z 2021-10-31T00:30Z 2021-11-30T01:30Z
            45 17 * * * America/Chicago  || 2021-03-04T05:06Z 2021-03-04T23:45Z
            0 45 17 ? * FRI etc/gmt+5    || 2021-03-04T05:06Z 2021-03-05T22:45Z
            0 9 * * MON-FRI UTC | Etc/UTC | 2021-03-04T05:06Z 2021-03-04T09:00Z
            @daily Japan     || 2021-03-04T05:06Z 2021-03-04T15:00Z
            0 0 0 * * MON/2  || 2021-03-04T05:06Z 2021-03-05T00:00Z
            0/30 0/1 * * *   | Europe/Helsinki | 2021-10-31T00:00Z 2021-10-31T00:30Z 2021-10-31T01:00Z 2021-10-31T01:30Z
            0/30 3 * * *     | Europe/Helsinki | 2021-10-31T00:00Z 2021-10-31T00:30Z 2021-10-31T01:00Z 2021-10-31T01:30Z
            0 0/3 * * *      | Europe/Helsinki | 2021-10-31T00:00Z 2021-10-31T01:00Z 2021-10-31T04:00Z
            10/30 3 * * *    | Europe/Helsinki | 2021-10-31T00:10Z 2021-10-31T00:40Z 2021-11-01T01:10Z
            @every 1h30m10s  || 2021-03-04T05:06Z 2021-03-04T06:36:10Z 2021-03-04T08:06:20Z
            @every 1d        | Europe/Helsinki | 2021-03-27T12:00Z 2021-03-28T12:00Z
            """)
    void fires(String expression, String zone, String times) {
        Recurrence cron = Schedules.parse(expression, zone);
        String[] each = times.split(" ");
        for (int i = 1; i < each.length; i++) {
            assertThat(cron.next(millis(each[i - 1]), millis(each[0]))).hasValue(millis(each[i]));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''              || 5 fields
            * * * * * * *   || 5 fields
            @reboot         || @daily
            60 * * * *      || minute "60" is not between 0 and 59
            */0 * * * *     || step of zero
            1,,2 * * * *    || not a value
            * L * * *       || the hour "l"
            * * 1-5W * *    || day of month
            * * 32W * *     || between 1 and 31
            * * L-31 * *    || more than 30 days
            0 0 L-29 2 *    || never fires
            * * * * MON#6   || 1 to 5
            * * * * MON#0   || 1 to 5
            0 12 * * ? *    || only for a whole day field
            0 0 9 ? * 2     || Quartz
            0 15 10 ? * 6L  || Quartz
            0 15 10 ? * 6#3 || Quartz
            0 9 ? * MON-5   || Quartz
            0 15 10 * * ? 2005 || a year can only be *
            @every 1M       || could be months
            every 20 minutes || write "@every 20m
            Every hour      || write "@every 1h"
            every Monday at 9 in the morning || 0 9 * * MON
            0 9 * * * America/Chicgo || not a known zone
            0 9 * * * Asia/Tokyo | Europe/Paris | but "timezone" is Europe/Paris
            TZ=UTC 0 9 * * * Asia/Tokyo || but its CRON_TZ is UTC
            @every 0s       || positive
            CRON_TZ=Mars @daily || CRON_TZ is not a known zone
            CRON_TZ=UTC @daily  | Asia/Tokyo | but "timezone" is Asia/Tokyo
            * * * mon *     || unknown name
            0 0 30 2 *      || never fires
            * 2 8-14 3 */7  | America/New_York | never fires
            @daily          | Mars/Olympus     | Mars/Olympus
            """)
    void refusesAndNamesTheCause(String expression, String zone, String cause) {
        assertThatThrownBy(() -> Schedules.parse(expression, zone))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void anIntervalCountsFromItsAnchorInBothDirections() {
        Interval interval = new Interval(1000);
        assertThat(interval.next(5299, 300)).hasValue(5300);
        assertThat(interval.next(5300, 300)).hasValue(6300);
        assertThat(interval.next(-1, 90_300)).hasValue(300);
        assertThat(interval.next(Dates.MAX_MILLIS - 500, 0)).isEmpty();
        assertThat(interval.next(Long.MAX_VALUE, 0)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @weekly      | 0 0 0 ? * Sunday          | true
            0 0 * * 7    | CRON_TZ=Etc/UTC 0 0 * * 0 | true
            @every 90min | @every 1h 30m             | true
            @daily       | CRON_TZ=Asia/Tokyo @daily | false
            0/5 0/2 * * * | */5 */2 * * *            | true
            0 9 * * * Asia/Tokyo | CRON_TZ=Asia/Tokyo 0 9 * * * | true
            @hourly      | @every 1h                 | false
            0 0 L * *    | 0 0 LW * *                | false
            """)
    void knowsTheSameScheduleInAnotherSpelling(String one, String other, boolean same) {
        assertThat(Schedules.parse(one, null).sameAs(Schedules.parse(other, null)))
                .isEqualTo(same);
    }

    @Test
    void endsWithTheYear9999() {
        Cron cron = Cron.of("* * * * * *", ZoneId.of("Pacific/Auckland"));
        assertThat(cron.next(Dates.MAX_MILLIS - 1000)).hasValue(Dates.MAX_MILLIS - 999);
        assertThat(cron.next(Dates.MAX_MILLIS - 999)).isEmpty();
        assertThat(cron.next(Long.MAX_VALUE)).isEmpty();
        assertThat(Schedules.parse("@daily", null).next(Long.MIN_VALUE, 0)).hasValue(Dates.MIN_MILLIS);
    }

    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anyTextGivesAScheduleOrARefusal() {
        String[] pieces =
                "* * * * / - , 0 1 2 7 12 29 31 60 999999999 99999999999 feb sunday L LW L-30 31W 5L mon#5 ? # @daily @every TZ=utc \0 \u0663"
                        .split(" ");
        String[] zones = {null, "Europe/Helsinki", "Pacific/Apia", "+25:00", "", "../UTC"};
        Random random = new Random(Long.getLong("seed", 3));
        int accepted = 0;
        for (int i = 0; i < 5000; i++) {
            StringBuilder text = new StringBuilder();
            for (int fields = 5 + random.nextInt(2); fields > 0; fields--) {
                text.append(random.nextBoolean() ? "*" : pieces[random.nextInt(pieces.length)]);
                text.append(
                        random.nextInt(8) == 0
                                ? "/-,".charAt(random.nextInt(3)) + pieces[random.nextInt(pieces.length)]
                                : "");
                text.append(' ');
            }
            long after = random.nextLong(Dates.MIN_MILLIS, Dates.MAX_MILLIS);
            try {
                Recurrence cron = Schedules.parse(text.toString(), zones[random.nextInt(zones.length)]);
                assertThat(cron.next(after, 0).orElse(Dates.MAX_MILLIS))
                        .as("%s", text)
                        .isBetween(after + 1, Dates.MAX_MILLIS);
                accepted++;
            } catch (BadInputException refusal) {
                assertThat(refusal.getMessage()).as("%s", text).matches("\"(cron|timezone)\" is not a .*");
            }
        }
        assertThat(accepted).isGreaterThan(100);
    }

    private static long millis(String time) {
        return OffsetDateTime.parse(time).toInstant().toEpochMilli();
    }
}
