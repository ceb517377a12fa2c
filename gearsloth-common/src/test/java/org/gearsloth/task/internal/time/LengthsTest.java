package org.gearsloth.task.internal.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Random;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LengthsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            90                      | PT90S
            ' 1.001 '               | PT1.001S
            1e2                     | PT100S
            0                       | PT0S
            250ms                   | PT0.25S
            0.0001s                 | PT0.001S
            90s                     | PT90S
            5m                      | PT5M
            5MIN                    | PT5M
            2H                      | PT2H
            +.5h                    | PT30M
            1d12h                   | PT36H
            1h 30m                  | PT90M
            2\u00a0days             | P2D
            1 Week, 2 days and 1 hr | P9DT1H
            PT5M                    | PT5M
            pt1,5s                  | PT1.5S
            P2W                     | P14D
            P0Y0M1DT2H3M4S          | P1DT2H3M4S
            """)
    void reads(String text, Duration length) {
        assertThat(Lengths.parse(text)).isEqualTo(length.toMillis());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''          | such as 90, 5min
            5 parsecs   | such as 90, 5min, 1h 30m or PT5M: "5 parsecs"
            1h 30       | such as
            1,5h        | such as
            1:30        | such as
            1h and      | such as
            1h -5m      | such as
            P           | such as
            PT          | such as
            P1H         | such as
            1M          | could be months
            1h 30M      | could be months
            P1M         | vary in length
            P1Y         | vary in length
            2 months    | vary in length
            1y          | vary in length
            -5s         | negative
            -1          | negative
            99999999d   | too large
            1e999       | too large
            """)
    void refusesAndNamesTheCause(String text, String cause) {
        assertThatThrownBy(() -> Lengths.parse(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void readsBackWhatItAndTheJdkWrite() {
        assertThat(Lengths.format(5_400_000)).isEqualTo("1h30m");
        assertThat(Lengths.format(0)).isEqualTo("0s");
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            long millis = random.nextLong(Dates.MAX_MILLIS) >> random.nextInt(48);
            assertThat(Lengths.parse(Lengths.format(millis))).isEqualTo(millis);
            assertThat(Lengths.parse(Duration.ofMillis(millis).toString())).isEqualTo(millis);
        }
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anyTextGivesALengthOrARefusal() {
        String[] pieces = "0|1|9|25|.|,| |-|+|e|E|P|T|M|m|s|h|D|W|Y|min|days|and|\n|\0|\u0663|\ud800".split("\\|");
        Random random = new Random(Long.getLong("seed", 2));
        int accepted = 0;
        for (int i = 0; i < 20_000; i++) {
            StringBuilder text = new StringBuilder();
            for (int count = random.nextInt(6); count > 0; count--) {
                text.append(pieces[random.nextInt(pieces.length)].repeat(
                        random.nextInt(20) == 0 ? random.nextInt(500) : 1));
            }
            try {
                assertThat(Lengths.parse(text.toString())).isBetween(0L, Dates.MAX_MILLIS);
                accepted++;
            } catch (BadInputException refusal) {
                assertThat(refusal.getMessage())
                        .matches("(must be a length of time|is too large|cannot be negative).*")
                        .hasSizeLessThan(300);
            }
        }
        assertThat(accepted).isGreaterThan(500);
    }
}
