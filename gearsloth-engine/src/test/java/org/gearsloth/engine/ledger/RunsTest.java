package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.engine.ledger.Desk.idsOf;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Deliveries to built-in controllers, from their place in line to their outcome, on every kind of store. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class RunsTest extends LedgerCase {

    RunsTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aBacklogKeepsItsOrderAndSpendsNothing() {
        List<String> ids = desk.addAll(
                "{'func_name':'f','at':'2030-01-15T12:00:02Z'}",
                "{'func_name':'f','at':'2030-01-15T12:00:01Z'}",
                "{'func_name':'f','at':'2030-01-15T12:00:01Z'}",
                "{'func_name':'f','at':'2030-01-15T12:00:04Z'}");
        clock.advance(3000);
        assertThat(desk.send(0)).isEmpty();
        List<Row> waiting = desk.rows();
        assertThat(desk.send(0)).isEmpty();
        assertThat(desk.rows())
                .extracting(Row::progress)
                .isEqualTo(waiting.stream().map(Row::progress).toList());
        clock.advance(1000);

        desk.tell(desk.sendOne(), Kind.RETURNED, 0);
        List<Dispatch> sent = desk.sendAll(1);

        assertThat(idsOf(sent)).containsExactly(ids.get(1), ids.get(2), ids.get(0), ids.get(3));
        assertThat(sent).extracting(Dispatch::number).containsOnly(1);
    }

    @Test
    void aLateReportChangesNothingUnlessItIsASuccess() {
        String id = desk.add("'runner_retry_timeout':10");
        Dispatch first = desk.sendOne();
        clock.advance(60_000);
        assertThat(desk.send(1))
                .as("a job may be queued for longer than its timeout")
                .isEmpty();
        desk.tell(first, Kind.FAILED, 0);
        Dispatch second = desk.sendOne();
        JsonObject running = desk.status(id);

        for (Kind kind : Kind.values()) {
            desk.tell(first, kind, 1);
        }

        assertThat(desk.status(id)).isEqualTo(running);
        assertThat(desk.recalled(first, second)).containsExactly(first);
        desk.succeed(first, null);
        assertEnded(id, Phase.SUCCEEDED);
        assertThat(desk.recalled(second)).containsExactly(second);
    }

    @Test
    void aDeliveryIsLostOnlyIfNobodyHasFoundItSinceItWasDoubted() {
        String id = desk.add("'runner_retry_count':1");
        Dispatch sent = desk.sendOne();
        desk.tell(sent, Kind.DOUBTED, 0);
        desk.tell(sent, Kind.FOUND, 0);
        desk.tell(sent, Kind.LOST, start);
        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);

        desk.tell(sent, Kind.DOUBTED, 0);
        desk.tell(sent, Kind.LOST, start);

        assertThat(desk.sendOne().number()).isEqualTo(1);
    }

    @Test
    void everyEditRecallsTheDelivery() {
        List<Consumer<String>> edits = List.of(
                id -> ledger.cancel(Desk.id(id)),
                id -> ledger.reschedule(Desk.id(id), start + 1000),
                id -> desk.add("'after':1,'gearsloth':{'key':'k','on_conflict':'replace'}"),
                id -> ledger.setPaused("f", true));
        for (Consumer<String> edit : edits) {
            String id = desk.add("'gearsloth':{'key':'k','on_conflict':'replace'}");
            Dispatch sent = desk.sendOne();
            assertThat(desk.recalled(sent)).isEmpty();

            edit.accept(id);

            assertThat(desk.recalled(sent)).containsExactly(sent);
        }
    }

    @Test
    void aCancelSaysScheduledOnlyIfNothingCanStillStart() {
        Map<Kind, State> answers = Map.of(
                Kind.STARTED, State.RUNNING,
                Kind.LOST, State.RUNNING,
                Kind.RETURNED, State.SCHEDULED,
                Kind.SNOOZED, State.SCHEDULED);
        answers.forEach((news, state) -> {
            String id = desk.add("'runner_retry_count':1");
            desk.tell(desk.sendOne(), news, 0);
            assertThat(desk.cancel(id)).as("after %s", news).isEqualTo(state);
            assertEnded(id, Phase.CANCELLED);
        });

        assertThat(desk.cancel(desk.add("'gearsloth':{'every':'1m'}"))).isEqualTo(State.SCHEDULED);
        String series = desk.add("'gearsloth':{'every':'1m'}");
        Dispatch occurrence = desk.sendOne();
        assertThat(desk.cancel(series)).isEqualTo(State.RUNNING);
        assertThat(desk.recalled(occurrence)).containsExactly(occurrence);
    }

    @Test
    void backoffGrowsTheRetryDelayAndLeavesTheTimeout() {
        String id = desk.add("'runner_retry_timeout':500,'runner_retry_count':4,"
                + "'gearsloth':{'retry_delay':'10s','backoff':{'factor':3,'max':60}}");

        for (long most : new long[] {10_000, 30_000, 60_000}) {
            Dispatch sent = desk.sendOne();
            assertThat(sent.timeoutMillis()).isEqualTo(500_000);
            desk.tell(sent, Kind.FAILED, 500_000);
            assertThat(desk.phase(id)).isEqualTo(Phase.RETRYING);
            long wait = desk.progress(id).due() - clock.millis();
            assertThat(wait).isBetween(most * 9 / 10, most);
            clock.advance(wait - 1);
            assertThat(desk.send(1)).isEmpty();
            clock.advance(1);
        }
        Dispatch last = desk.sendOne();
        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);
        desk.tell(last, Kind.FAILED, 0);

        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(desk.status(id).get("finished_at").getAsString()).isEqualTo(Dates.format(clock.millis()));
    }

    @Test
    void aLastLeaseFailsWhenItLapses() {
        String id = desk.add("'runner_retry_count':1,'runner_retry_timeout':10");
        desk.claim();

        clock.advance(9999);
        desk.endLeases();
        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);

        clock.advance(1);
        desk.endLeases();

        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(desk.status(id).get("last_error").getAsString()).contains("runner_retry_timeout");
    }

    @Test
    void aTaskExpiresUnstartedOrWhenItsNextTryWouldBeTooLate() {
        String unstarted = desk.add("'at':'2001-01-01','gearsloth':{'expires':'1m'}");
        desk.send(0);
        clock.advance(59_999);
        desk.send(0);
        assertThat(desk.phase(unstarted)).isEqualTo(Phase.WAITING);
        clock.advance(1);
        assertThat(desk.send(1)).isEmpty();
        assertEnded(unstarted, Phase.EXPIRED);

        String failing = desk.add("'gearsloth':{'expires':'1m','retry_delay':'40s'}");
        desk.tell(desk.sendOne(), Kind.FAILED, 0);
        clock.advance(40_000);
        desk.tell(desk.sendOne(), Kind.FAILED, 0);
        assertEnded(failing, Phase.EXPIRED);

        String slow = desk.add("'gearsloth':{'expires':'1m'}");
        Dispatch started = desk.sendOne();
        clock.advance(120_000);
        desk.succeed(started, null);
        assertEnded(slow, Phase.SUCCEEDED);
    }

    @Test
    void aWorkerSnoozesForFreeOrGivesUpForGood() {
        String id = desk.add("'runner_retry_count':2");
        for (int i = 0; i < 3; i++) {
            Dispatch sent = desk.sendOne();
            assertThat(sent.id()).isEqualTo(id);
            assertThat(sent.number()).isEqualTo(1);
            desk.tell(sent, Kind.SNOOZED, 5000);
            clock.advance(4999);
            assertThat(desk.phase(id)).isEqualTo(Phase.SCHEDULED);
            assertThat(desk.send(1)).isEmpty();
            clock.advance(1);
        }

        desk.tell(desk.sendOne(), Kind.GAVE_UP, 0, "no such user");

        clock.advance(10_000_000);
        assertThat(desk.send(1)).isEmpty();
        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(desk.status(id).get("last_error").getAsString()).contains("no such user");
    }

    @Test
    void aWaitingTaskSaysWhy() {
        String id = desk.add("'after':1");
        assertThat(desk.phase(id)).isEqualTo(Phase.SCHEDULED);
        assertThat(desk.reason(id, Workers.Supply.NONE)).isNull();
        clock.advance(2000);
        desk.send(0);

        assertThat(desk.reason(id, Workers.Supply.NONE)).isEqualTo(Status.Reason.NO_WORKER);
        assertThat(desk.reason(id, Workers.Supply.BUSY)).isEqualTo(Status.Reason.BACKLOG);
        ledger.setPaused("f", true);
        assertThat(desk.reason(id, Workers.Supply.NONE)).isEqualTo(Status.Reason.PAUSED);
        assertThat(desk.phase("never")).isEqualTo(Phase.UNKNOWN);
    }
}
