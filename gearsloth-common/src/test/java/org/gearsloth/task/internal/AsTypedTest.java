package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import org.gearsloth.task.internal.cron.Interval;
import org.gearsloth.task.internal.cron.Overlap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tasks as people and the clients of 0.3 write them. Apostrophes stand for quotes. */
class AsTypedTest {
    private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
    private static final ZoneId HELSINKI = ZoneId.of("Europe/Helsinki");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'after':'1h 30m'                                                                   | 2030-01-01T01:30:00.001Z
            'after':'-5min'                                                                    | 2030-01-01T00:00:00Z
            'after':'','at':'2031'                                                             | 2031-01-01T00:00:00Z
            'after':false,'at':false                                                           | 2030-01-01T00:00:00Z
            'at':2031                                                                          | 1970-01-01T00:33:51Z
            'at':'20310304'                                                                    | 2031-03-03T22:00:00Z
            'at':20310304                                                                      | 1970-08-24T01:45:04Z
            'at':'20310230'                                                                    | 1970-08-24T01:43:50Z
            'at':'19990304'                                                                    | 1970-08-20T08:51:44Z
            'at':'203103040506'                                                                | 2031-03-04T03:06:00Z
            'at':'20310704050607'                                                              | 2031-07-04T02:06:07Z
            'at':'2031030405'                                                                  | 2034-05-12T07:06:45Z
            'at':'2031-03-04 05:06 america/new_york'                                           | 2031-03-04T10:06:00Z
            'at':'Tue Mar 04 2031 07:06:07 GMT+0200 (Itä-Euroopan normaaliaika)1000'           | 2031-03-04T05:06:07Z
            'at':'Tue Mar 04 2031 07:06:07 GMT+0200 (EET) + 5 (minutes)\\n'                     | 2031-03-04T05:06:07Z
            'at':{'date':'2031-03-04 05:06:07.250000','timezone_type':3,'timezone':'Asia\\/Tokyo'} | 2031-03-03T20:06:07.250Z
            'at':{'date':'2031-03-04 05:06:07.000000','timezone_type':1,'timezone':'-03:30'}   | 2031-03-04T08:36:07Z
            'at':{'date':'2031-03-04 05:06:07.000000','timezone_type':2,'timezone':'Z'}        | 2031-03-04T05:06:07Z
            'gearsloth':{'every':'1h'}                                                         | 2030-01-01T00:00:00Z
            'at':'2031','gearsloth':{'cron':'@every 7min'}                                     | 2031-01-01T00:00:00Z
            """)
    void fallsDue(String members, Instant due) {
        assertThat(Instant.ofEpochMilli(task(members).firstDue(NOW.toEpochMilli(), HELSINKI)))
                .isEqualTo(due);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'controller':'','retry_count':'','runner_retry_count':'','runner_retry_timeout':'','gearsloth':''",
                "'controller':false,'retry_count':false,'runner_retry_count':false,'runner_retry_timeout':false",
                "'controller':0,'runner_retry_timeout':-1,'gearsloth':true",
                "'runner_retry_count':[],'gearsloth':['key']",
                "'gearsloth':3"
            })
    void whatWasNothingTo03IsAbsent(String members) {
        TaskFields task = task(members);

        assertThat(task.controller()).isNull();
        assertThat(task.retries()).isZero();
        assertThat(task.hasMaxDeliveries()).isFalse();
        assertThat(task.leaseMillis(7)).isEqualTo(7);
        assertThat(task.options()).isEqualTo(task("'own':1").options());
        assertThat(task.warnings()).isEmpty();
    }

    @Test
    void everyLengthTakesUnitsAndAnOccurrenceKeepsAllButTheSeriesOptions() {
        TaskFields series = task(
                "'runner_retry_timeout':'5min','runner_retry_count':0,'gearsloth':{'key':'k',"
                        + "'every':'PT1H','overlap':'Skip','retry_delay':0,'expires':'2 days','group':7,'backoff':{'max':'1h'}}");
        TaskOptions once = series.occurrence().options();

        assertThat(series.leaseMillis(1)).isEqualTo(300_000);
        assertThat(series.hasMaxDeliveries()).isTrue();
        assertThat(series.options().recurrence()).isEqualTo(new Interval(3_600_000));
        assertThat(series.options().overlap()).isEqualTo(Overlap.SKIP);
        assertThat(once)
                .isEqualTo(new TaskOptions(
                        null,
                        null,
                        Overlap.ALLOW,
                        new Backoff(2, 3_600_000),
                        once.priority(),
                        0,
                        172_800_000,
                        "7",
                        WorkflowOptions.NONE));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'delay':600                          | "delay" was taken as your own
            'After':600                          | a time goes in "at" or "after"
            'run_at':'2031'                      | "run_at"
            'runAt':'2031','after':null          | "runAt"
            'cron':'0 3 * * *'                   | "gearsloth": {"cron": ...}
            'retryDelay':5                       | {"retry_delay": ...}
            'Gearsloth':{'key':'k'}              | lower case
            'gearsloth':'{}'                     | is a string
            'gearsloth':{'cron':'*/90 * * * *'}  | means minute 0 alone
            'gearsloth':{'cron':'0 3/36 * * *'}  | means hour 3 alone
            'gearsloth':{'cron':'0 0 */45 * *'}  | means day of month 1 alone
            'gearsloth':{'cron':'*/60 */24 * * *'} |
            'at':'04/03/2031 05:06'              | as day 03 of month 04
            'at':'4/4/2031'                      |
            'at':'4/13/2031'                     |
            'at':'2031/04/03 05:06 Asia/Tokyo'   |
            'after':600,'delay':5                |
            'delay':5,'gearsloth':{'every':60}   |
            'delay':null,'user':'ada'            |
            'payload':{'delay':5}                |
            """)
    void warnsOfALikelyMistake(String members, String warning) {
        if (warning == null) {
            assertThat(task(members).warnings()).isEmpty();
        } else {
            assertThat(task(members).warnings()).singleElement().asString().contains(warning);
        }
    }

    @Test
    void warnsOfAKeptKeyOnlyIfItsScheduleDiffers() {
        TaskOptions daily = task("'gearsloth':{'key':'k','cron':'@daily'}").options();

        assertThat(task("'gearsloth':{'key':'k','cron':'0 0 * * ?'}").options().keptWarning(daily))
                .isNull();
        assertThat(task("'gearsloth':{'key':'k','every':'1h'}").options().keptWarning(daily))
                .contains("\"k\" was kept. It repeats on \"@daily\" in UTC, and not every 1h", "replace");
    }

    private static TaskFields task(String members) {
        return TaskFields.parse(
                ("{'func_name':'f'," + members + "}").replace('\'', '"').getBytes(UTF_8));
    }
}
