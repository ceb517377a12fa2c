package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Recurring tasks, on every kind of store. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class SeriesTest extends LedgerCase {

    SeriesTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void eachOccurrenceHasItsOwnIdAndLeavesTheKeyToTheSeries() {
        String series = desk.add("'after':90,'gearsloth':{'key':'k','cron':'* * * * *','priority':'low'}");
        assertThat(desk.progress(series).due()).isEqualTo(start + 120_000);

        clock.advance(60_000);
        for (int number = 1; number <= 2; number++) {
            clock.advance(60_000);
            JsonObject occurrence = desk.deliver();
            assertThat(occurrence.get("id").getAsString()).isEqualTo(series + "." + number);
            assertThat(occurrence.get("gearsloth")).hasToString("{\"priority\":\"low\"}");
            desk.eject(series + "." + number);
        }

        assertThat(desk.ids()).containsExactly(series);
        assertThat(desk.add("'gearsloth':{'key':'k'}")).isEqualTo(series);
        assertThat(desk.progress(series).deliveries()).isEqualTo(2);
    }

    @Test
    void aFailedOccurrenceIsRetriedByItselfAndStopsNoOther() {
        String series = desk.add("'runner_retry_count':2,'runner_retry_timeout':10,'gearsloth':{'cron':'* * * * *'}");
        desk.claim();
        desk.report(Desk.failed(Desk.id(series + ".1"), "no"));

        clock.advance(10_000);
        assertThat(desk.claimIds()).containsExactly(series + ".1");
        clock.advance(50_000);
        assertThat(desk.claimIds()).containsExactly(series + ".2");
        assertThat(desk.progress(series + ".1").state()).isEqualTo(State.DISABLED);
        assertThat(desk.progress(series).lastError()).isEqualTo("No result within runner_retry_timeout");
    }

    @Test
    void afterDowntimeOrAPauseOneOccurrenceRuns() {
        String series = desk.add("'gearsloth':{'cron':'30 * * * *'}");

        clock.set("2030-02-01T00:10Z");
        assertThat(desk.claimIds()).containsExactly(series + ".1");
        assertThat(desk.claim()).isEmpty();
        desk.eject(series + ".1");

        ledger.setPaused("f", true);
        clock.set("2030-03-01T00:10Z");
        assertThat(desk.claim()).isEmpty();
        ledger.setPaused("f", false);
        assertThat(desk.claim("f")).extracting(sent -> sent.id()).containsExactly(series + ".2");
        assertThat(Dates.format(desk.progress(series).due())).isEqualTo("2030-03-01T00:30:00.000Z");
    }

    @Test
    void aFixedTimeRunsOnceOnTheDaysTheClocksChange() {
        String nightly = "'cron':'30 3 * * *','timezone':'Europe/Helsinki'";
        runsAt(nightly, "2030-03-30T00:00Z", "2030-03-30T01:30Z", "2030-03-31T01:00Z", "2030-04-01T00:30Z");
        runsAt(nightly, "2030-10-26T00:00Z", "2030-10-26T00:30Z", "2030-10-27T00:30Z", "2030-10-28T01:30Z");
    }

    @Test
    void monthEndsAndLeapDaysComeOnlyWhereTheyExist() {
        runsAt(
                "'cron':'0 0 31 * *'",
                "2030-01-15T00:00Z",
                "2030-01-31T00:00Z",
                "2030-03-31T00:00Z",
                "2030-05-31T00:00Z");
        runsAt("'cron':'0 0 29 2 *'", "2093-01-01T00:00Z", "2096-02-29T00:00Z", "2104-02-29T00:00Z");
    }

    @Test
    void prePollSkipsNoOccurrence() {
        desk = open("'pre_poll':3,");
        desk.add("'gearsloth':{'cron':'* * * * * *'}");

        for (int second = 0; second <= 3; second++) {
            assertThat(desk.deliver().get("at").getAsString()).isEqualTo(Dates.format(start + second * 1000L));
        }
        assertThat(desk.claim()).isEmpty();
    }

    @Test
    void replacingASeriesKeepsItsUnfinishedOccurrencesAndCancellingEndsThem() {
        String task = "'gearsloth':{'key':'k','on_conflict':'replace','cron':'* * * * *'}";
        String first = desk.add(task);
        desk.claim();

        String second = desk.add(task + ",'payload':'changed'");
        assertThat(desk.ids()).containsExactly(second, first + ".1");
        clock.advance(60_000);
        assertThat(desk.claim()).hasSize(1);

        ledger.cancel(Desk.key("k"));
        assertThat(desk.rows()).isEmpty();
    }

    @Test
    void reschedulingASeriesMovesItsNextOccurrenceAndReusesNoId() {
        String series = desk.add("'gearsloth':{'cron':'@hourly'}");
        desk.claim();

        ledger.reschedule(Desk.id(series), start + 5000);
        clock.advance(5000);

        assertThat(desk.claimIds()).containsExactly(series + ".2");
        assertThat(desk.progress(series).due()).isEqualTo(start + 3_600_000);
    }

    @Test
    void aSeriesEndsWithTheCalendar() {
        String series = desk.add("'at':'9999-12-31','gearsloth':{'cron':'@daily'}");
        clock.set("9999-12-31T00:00Z");

        assertThat(desk.claimIds()).containsExactly(series + ".1");
        assertThat(desk.ids()).containsExactly(series + ".1");
    }

    private void runsAt(String options, String from, String... times) {
        clock.set(from);
        String series = desk.add("'gearsloth':{" + options + "}");
        for (String time : times) {
            clock.set(time);
            clock.advance(-1);
            assertThat(desk.claim()).as("before %s", time).isEmpty();
            clock.advance(1);
            JsonObject occurrence = desk.deliver();
            assertThat(occurrence.get("at").getAsString()).isEqualTo(Dates.format(clock.millis()));
            desk.eject(occurrence.get("id").getAsString());
        }
        ledger.cancel(Desk.id(series));
    }
}
