package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.engine.ledger.Desk.idsOf;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Series whose occurrences meet each other, a deploy or a step of the clock, on every kind of store. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class OverlapTest extends LedgerCase {

    OverlapTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void anIntervalDoesNotDriftAndItsOccurrencesMayOverlap() {
        desk.add("'at':'2030-01-15T12:00:07Z','gearsloth':{'every':'1m'}");
        for (long due : new long[] {7000, 67_000, 127_000}) {
            clock.advance(start + due + 900 - clock.millis());
            assertThat(started().firstDue()).isEqualTo(start + due);
        }
    }

    @Test
    void whileAnOccurrenceWaitsForAWorkerFurtherOnesAreSkipped() {
        String series = desk.add(series("allow"));
        desk.send(0);
        clock.advance(60_000);
        assertThat(desk.sendOne().id()).isEqualTo(series + ".1");
        clock.advance(60_000);

        assertThat(desk.sendAll(9)).isEmpty();
        assertEnded(series + ".2", Phase.SKIPPED);
        assertEnded(series + ".3", Phase.SKIPPED);
    }

    @Test
    void skipPassesOverARunningOccurrenceAndReplacesARetryingOne() {
        String series = desk.add(series("skip"));
        Dispatch first = started();
        clock.advance(60_000);
        assertThat(desk.send(9)).isEmpty();
        assertEnded(series + ".2", Phase.SKIPPED);

        desk.tell(first, Kind.FAILED, 600_000);
        clock.advance(60_000);

        assertThat(started().id()).isEqualTo(series + ".3");
        assertThat(desk.ids()).containsExactlyInAnyOrder(series, series + ".3");
    }

    @Test
    void withWaitOneOccurrenceFollowsHoweverTheLastEnds() {
        List<Consumer<Dispatch>> ends = List.of(
                running -> desk.succeed(running, null),
                running -> desk.tell(running, Kind.FAILED, 600_000),
                running -> desk.tell(running, Kind.GAVE_UP, 0),
                running -> desk.cancel(running.id()),
                running -> {
                    desk.add(series("wait"));
                    assertThat(desk.send(9)).isEmpty();
                    desk.succeed(running, null);
                });
        for (Consumer<Dispatch> end : ends) {
            String series = desk.add(series("wait"));
            Dispatch running = started();
            for (int i = 0; i < 2; i++) {
                clock.advance(60_000);
                assertThat(desk.send(9)).isEmpty();
            }
            assertThat(desk.phase(series + ".2")).isEqualTo(Phase.WAITING);
            assertEnded(series + ".3", Phase.SKIPPED);

            end.accept(running);

            assertThat(idsOf(desk.sendAll(9))).as("end %d", ends.indexOf(end)).containsExactly(series + ".2");
            ledger.cancel(Desk.key("k"));
        }
        assertThat(desk.rows()).isEmpty();
    }

    @Test
    void aReplacementOnTheSameScheduleKeepsItsNextTimeEvenIfThatIsOverdue() {
        desk.add(series("allow"));
        desk.succeed(started(), null);
        clock.advance(30_000);
        assertThat(desk.progress(desk.add(series("allow"))).due()).isEqualTo(start + 60_000);

        clock.advance(40_000);
        desk.add(series("allow") + ",'payload':'new'");
        desk.send(0);
        String latest = desk.add(series("allow") + ",'payload':'newer'");

        Dispatch overdue = started();
        assertThat(overdue.firstDue()).isEqualTo(start + 60_000);
        assertThat(overdue.task().payload())
                .asString(UTF_8)
                .as("the run that was waiting is kept")
                .isEqualTo("new");
        assertThat(desk.progress(latest).due()).isEqualTo(start + 120_000);
        assertThat(desk.progress(desk.add(series("allow").replace("1m", "2m"))).due())
                .isEqualTo(clock.millis());
    }

    @Test
    void aChangedSeriesStartsNoRunBesideTheOneThatIsRunning() {
        desk.add(series("skip"));
        Dispatch running = started();

        desk.add(series("skip") + ",'payload':'new'");
        clock.advance(60_000);
        assertThat(desk.sendAll(9)).isEmpty();
        assertThat(desk.recalled(running)).isEmpty();

        desk.succeed(running, null);
        clock.advance(60_000);
        assertThat(started().task().payload()).asString(UTF_8).isEqualTo("new");
    }

    @Test
    void aChangedSeriesKeepsTheRunThatIsRetrying() {
        desk.add(series("skip"));
        Dispatch failed = started();
        desk.tell(failed, Kind.FAILED, 10_000);

        desk.add(series("skip") + ",'payload':'new'");
        clock.advance(10_000);

        assertThat(started().id()).isEqualTo(failed.id());
    }

    @Test
    void afterTheClockStepsBackASeriesGoesOnAndRepeatsNothing() {
        String series = desk.add("'gearsloth':{'cron':'* * * * *'}");
        desk.succeed(started(), null);
        clock.advance(60_000);
        desk.succeed(started(), null);

        clock.advance(-150_000);
        desk.keepUp();
        List<Long> dues = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            clock.advance(60_000);
            for (Dispatch sent : desk.send(9)) {
                dues.add(sent.firstDue() - start);
                desk.succeed(sent, null);
            }
        }

        assertThat(dues).containsExactly(-60_000L, 120_000L);
        assertThat(desk.ids()).containsExactly(series);
    }

    private static String series(String overlap) {
        return "'gearsloth':{'key':'k','on_conflict':'replace','every':'1m','overlap':'" + overlap + "'}";
    }

    private Dispatch started() {
        Dispatch sent = desk.sendOne();
        desk.tell(sent, Kind.STARTED, 0);
        return sent;
    }
}
