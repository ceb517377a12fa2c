package org.gearsloth.admin.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.Random;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EverydayTimesTest {
    /** Noon on the Saturday before the clocks go forward. */
    private static final Clock CLOCK = Clock.fixed(Instant.parse("2031-03-29T10:00:00Z"), ZoneId.of("Europe/Helsinki"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            now                 | 2031-03-29T12:00+02:00 |
            +2h                 | 2031-03-29T14:00+02:00 |
            2h                  | 2031-03-29T14:00+02:00 |
            in 1 hour 30 min    | 2031-03-29T13:30+02:00 |
            +PT5M               | 2031-03-29T12:05+02:00 |
            -30m                | 2031-03-29T11:30+02:00 |
            2 days ago          | 2031-03-27T12:00+02:00 |
            23:00               | 2031-03-29T23:00+02:00 |
            5 pm                | 2031-03-29T17:00+02:00 |
            23:00 UTC           | 2031-03-29T23:00Z      |
            9:00                | 2031-03-29T09:00+02:00 | 2031-03-30T09:00+03:00
            today               | 2031-03-29T00:00+02:00 |
            yesterday 18:30     | 2031-03-28T18:30+02:00 |
            tomorrow 9:00       | 2031-03-30T09:00+03:00 |
            Tomorrow at 9am     | 2031-03-30T09:00+03:00 |
            9:00 tomorrow       | 2031-03-30T09:00+03:00 |
            monday 9:00         | 2031-03-31T09:00+03:00 |
            sat 9:00            | 2031-03-29T09:00+02:00 | 2031-04-05T09:00+03:00
            next saturday 23:00 | 2031-04-05T23:00+03:00 |
            2031-05-04 05:06    | 2031-05-04T05:06+03:00 |
            4 May 2031          | 2031-05-04T00:00+03:00 |
            """)
    void readsAFilterAndATimeToRunAt(String text, OffsetDateTime asFilter, OffsetDateTime ifOtherwiseToRun) {
        assertThat(Instant.ofEpochMilli(Times.moment("--from", text, CLOCK))).isEqualTo(asFilter.toInstant());
        assertThat(Instant.ofEpochMilli(Times.upcoming("--at", text, CLOCK)))
                .isEqualTo((ifOtherwiseToRun == null ? asFilter : ifOtherwiseToRun).toInstant());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            soon           | such as
            25:00          | no such time of day
            tomorrow 9     | such as
            month          | not a day of the week
            +1M            | could be months
            04.03.2031     | ambiguous
            31 April 2031  | no day 31
            4 May          | no year
            """)
    void refusesAndNamesTheCause(String text, String cause) {
        assertThatThrownBy(() -> Times.upcoming("--at", text, CLOCK))
                .isInstanceOf(UsageException.class)
                .hasMessageStartingWith("--at ")
                .hasMessageContaining(cause);
    }

    @Test
    void anyTextGivesATimeOrAUsageError() {
        String[] pieces = "tomorrow|next |mon|at |in | ago| | |+|-|9|23|:|00|pm|h|d|P|T|.|UTC|99999999".split("\\|");
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            StringBuilder text = new StringBuilder();
            random.ints(random.nextInt(7), 0, pieces.length).forEach(piece -> text.append(pieces[piece]));
            try {
                assertThat(Times.upcoming("--at", text.toString(), CLOCK))
                        .isBetween(Dates.MIN_MILLIS, Dates.MAX_MILLIS);
            } catch (UsageException refusal) {
                assertThat(refusal.getMessage()).startsWith("--at ");
            }
        }
    }
}
