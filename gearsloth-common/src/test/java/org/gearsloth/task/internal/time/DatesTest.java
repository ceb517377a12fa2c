package org.gearsloth.task.internal.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

class DatesTest {
    private static final ZoneId HELSINKI = ZoneId.of("Europe/Helsinki");
    private static final String REFUSAL = "\"at\" is not a date";

    @ParameterizedTest
    @CsvFileSource(resources = "spellings.tsv", delimiter = '\t')
    void readsAsJavaScriptDoesUnlessThatMisleads(String text, String meaning) {
        if (meaning.equals("refused")) {
            refusesAndNamesTheCause(text, REFUSAL);
        } else {
            assertThat(Dates.format(Dates.parse(text, HELSINKI))).isEqualTo(meaning);
        }
    }

    @ParameterizedTest
    @CsvFileSource(resources = "printed.tsv", delimiter = '\t')
    void readsWhatProgramsPrint(ZoneId zone, long seconds, String text) {
        assertThat(Dates.parse(text, zone)).as(text).isEqualTo(seconds * 1000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            3/4/2021, 12:06:07\u202fAM                     | 2021-03-03T22:06:07Z
            '  2021-03-04   05:06:07.5+02 '                | 2021-03-04T03:06:07.500Z
            2021-03-04t05:06:07z                           | 2021-03-04T05:06:07Z
            2021-03-04T05+02:00                            | 2021-03-04T03:00:00Z
            2021-03-04T24:00:00.000Z                       | 2021-03-05T00:00:00Z
            2016-12-31T23:59:60Z                           | 2017-01-01T00:00:00Z
            1900-01-01 00:00:00+01:39:49                   | 1899-12-31T22:20:11Z
            2021-03                                        | 2021-03-01T00:00:00Z
            2021-03-04T05:06:07+01:00[Europe/Paris]        | 2021-03-04T04:06:07Z
            2021-03-04 05:06:07 America/Port-au-Prince     | 2021-03-04T10:06:07Z
            2021-03-04 05:06:07 +0530 IST                  | 2021-03-03T23:36:07Z
            2021-03-04 05:06:07 (JST)                      | 2021-03-03T20:06:07Z
            Sun Oct 31 03:30:00 EEST 2021                  | 2021-10-31T00:30:00Z
            Sun Oct 31 03:30:00 EET 2021                   | 2021-10-31T01:30:00Z
            Sunday, 06-Nov-94 08:49:37 GMT                 | 1994-11-06T08:49:37Z
            04/Mar/2021:05:06:07 -0330                     | 2021-03-04T08:36:07Z
            Mar  4 2021  5:06PM                            | 2021-03-04T15:06:00Z
            Sept. 4, 2021 at 5 p.m.                        | 2021-09-04T14:00:00Z
            0000-01-01                                     | 0000-01-01T00:00:00Z
            1614834367.0899                                | 2021-03-04T05:06:07.089Z
            1.614834367089E+12                             | 2021-03-04T05:06:07.089Z
            99999999999                                    | 5138-11-16T09:46:39Z
            100000000000                                   | 1973-03-03T09:46:40Z
            253402300799999                                | 9999-12-31T23:59:59.999Z
            -1                                             | 1969-12-31T23:59:59Z
            1e-99999999999                                 | 1970-01-01T00:00:00Z
            """)
    void readsTheEdges(String text, Instant meaning) {
        assertThat(Instant.ofEpochMilli(Dates.parse(text, HELSINKI))).isEqualTo(meaning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ' '                                    | empty
            1e999999999                            | too large
            18446744073709551617                   | too large
            253402300800000                        | 9999
            +010000-01-01T00:00:00.000Z            | 9999
            2021-02-29T00:00:00.000Z               | no day 29
            2021-13-01T00:00:00.000Z               | no month 13
            2021-03-04T24:00:01.000Z               | time of day
            2021-03-04 13:00 PM                    | hour 13
            2021-03-04-05                          | offset
            2021-03-04 05:06 IST                   | ambiguous
            03-04-2021                             | ambiguous
            2021-03-04 05:06 Mars/Olympus          | unknown
            2021-03-04 05:06:07+02 BC              | unknown
            2021-03-04T05:06+05:00[Europe/Paris]   | disagree
            Fri, 04 Mar 2021 05:06:07 GMT          | weekday
            March 4                                | no year
            2021-03-04 05:06 07:08                 | more than one hour
            """)
    void refusesAndNamesTheCause(String text, String cause) {
        assertThatThrownBy(() -> Dates.parse(text, HELSINKI))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(REFUSAL)
                .hasMessageContaining(cause);
    }

    @Test
    void theLocalAbbreviationWinsExceptInAMailHeader() {
        ZoneId shanghai = ZoneId.of("Asia/Shanghai");
        assertThat(Dates.parse("Thu Mar  4 13:06:07 CST 2021", shanghai)).isEqualTo(1_614_834_367_000L);
        assertThat(Dates.parse("Wed, 03 Mar 2021 23:06:07 CST", shanghai)).isEqualTo(1_614_834_367_000L);
    }

    @Test
    void quotesLittleOfALongText() {
        assertThatThrownBy(() -> Dates.parse("9\n".repeat(1 << 20), HELSINKI))
                .message()
                .hasSizeLessThan(150)
                .doesNotContain("\n");
    }

    @Test
    void formatAgreesWithTheJdkAndBothParsers() {
        new Random(1).longs(5000, Dates.MIN_MILLIS, Dates.MAX_MILLIS).forEach(millis -> {
            String text = Dates.format(millis);
            assertThat(Instant.parse(text).toEpochMilli()).isEqualTo(millis);
            assertThat(Dates.parse(text, HELSINKI)).isEqualTo(millis);
            assertThat(DateParser.parse(text, HELSINKI)).isEqualTo(millis);
        });
        assertThat(Dates.format(Long.MAX_VALUE)).isEqualTo("9999-12-31T23:59:59.999Z");
    }

    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anyTextGivesATimeOrARefusal() {
        List<String> seeds = List.of(
                "2021-03-04T05:06:07.089Z",
                "Thu Mar 04 2021 05:06:07 GMT+0100 (CET)",
                "Thursday, 04-Mar-21 05:06:07 EET",
                "3/4/2021, 5:06:07 PM Europe/Paris",
                "20310304050607",
                "2031",
                "-1.614834367e+9");
        String alphabet = "01234567899999+-:/., TZeapm()[]\0\u0663\ud800";
        Random random = new Random(2);
        for (int i = 0; i < 30_000; i++) {
            StringBuilder text = new StringBuilder(seeds.get(random.nextInt(seeds.size())));
            for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
                int at = random.nextInt(text.length() + 1);
                String letter = String.valueOf(alphabet.charAt(random.nextInt(alphabet.length())));
                text.replace(at, at + random.nextInt(3), letter.repeat(random.nextInt(random.nextBoolean() ? 2 : 12)));
            }
            try {
                assertThat(Dates.parse(text.toString(), HELSINKI)).isBetween(Dates.MIN_MILLIS, Dates.MAX_MILLIS);
            } catch (BadInputException refused) {
                assertThat(refused.getMessage()).startsWith(REFUSAL);
            }
        }
    }
}
