package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys that outlive their tasks, bounded debounces, and tasks that go on under a new id. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class KeyTest extends LedgerCase {
    private static final String REMEMBERED = "'gearsloth':{'key':'k','remember':60}";
    private static final String DEBOUNCED = "'after':10,'gearsloth':{'key':'k','on_conflict':'replace','max_wait':25}";

    KeyTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aRememberedKeyStaysTakenAfterItsTaskHasEndedOrFailedAndThenLapses() {
        for (Kind failure : Arrays.asList(null, Kind.GAVE_UP)) {
            String id = desk.add(REMEMBERED);
            Dispatch sent = desk.sendOne();
            clock.advance(100_000);
            if (failure == null) {
                desk.succeed(sent, null);
            } else {
                desk.tell(sent, failure, 0);
            }

            clock.advance(59_999);
            desk.keepUp();
            assertThat(desk.add(REMEMBERED)).isEqualTo(id);
            assertThat(desk.sendAll(9)).isEmpty();
            clock.advance(1);
        }
        String fresh = desk.add(REMEMBERED);
        assertThat(desk.sendOne().id()).isEqualTo(fresh);
    }

    @Test
    void aRememberedKeyIsNoTaskAndLeavesNoRow() {
        String id = desk.add(REMEMBERED);
        desk.succeed(desk.sendOne(), null);

        assertEnded(id, Phase.SUCCEEDED);
        assertThat(ledger.workloads()).isEmpty();
        clock.advance(60_000);
        desk.keepUp();
        assertThat(desk.rows(Query.all().inStates(State.values()), 9)).isEmpty();
    }

    @Test
    void aCancelFreesARememberedKeyAndAReplacementTakesIt() {
        String first = desk.add(REMEMBERED);
        desk.cancel(first);
        String second = desk.add(REMEMBERED);
        desk.succeed(desk.sendOne(), null);
        assertThat(ledger.cancel(Desk.key("k"))).isEmpty();
        String third = desk.add(REMEMBERED);
        desk.succeed(desk.sendOne(), null);
        String fourth = desk.add("'gearsloth':{'key':'k','on_conflict':'replace'}");

        assertThat(List.of(first, second, third, fourth)).doesNotHaveDuplicates();
        assertThat(desk.sendOne().id()).isEqualTo(fourth);
    }

    @Test
    void replacementsPutATaskOffNoLongerThanItsMaxWaitWhichStartsAfreshOnceItIsSent() {
        for (int i = 0; i < 3; i++) {
            desk.add(DEBOUNCED);
            clock.advance(8000);
        }
        String last = desk.add(DEBOUNCED);
        assertThat(desk.progress(last).due()).isEqualTo(start + 25_000);
        clock.advance(1000);
        assertThat(desk.sendOne().id()).isEqualTo(last);

        assertThat(desk.progress(desk.add(DEBOUNCED)).due()).isEqualTo(start + 35_001);
    }

    @Test
    void aTaskThatGoesOnUnderANewIdIsNamedByItsOldStatusAndKeepsItsErrors() {
        String first = desk.add("'gearsloth':{'key':'k'}");
        desk.tell(desk.sendOne(), Kind.FAILED, -1, "once");
        String second = ledger.reschedule(Desk.id(first), start).orElseThrow().id();
        desk.tell(desk.sendOne(), Kind.GAVE_UP, 0, "twice");
        String third = ledger.reschedule(Desk.id(second), start).orElseThrow().id();
        assertThat(desk.status(third).get("last_error").getAsString()).contains("twice");
        String fourth = desk.add("'gearsloth':{'key':'k','on_conflict':'replace'}");

        if (kind != StoreKind.PLAIN) {
            assertThat(List.of(first, second, third))
                    .map(id -> desk.status(id).get("continued_as").getAsString())
                    .containsExactly(second, third, fourth);
            assertThat(desk.status(third).get("errors").toString()).contains("once", "twice");
            assertThat(desk.phase(second)).isEqualTo(Phase.FAILED);
        }
    }

    @Test
    void aBulkRetryLeavesOutATaskWhoseKeyHasSinceSucceeded() {
        String failed = desk.add("'gearsloth':{'key':'k'}");
        desk.tell(desk.sendOne(), Kind.GAVE_UP, 0);
        clock.advance(1);
        String later = desk.add("'gearsloth':{'key':'k'}");
        desk.succeed(desk.sendOne(), null);

        if (kind != StoreKind.PLAIN) {
            assertThatThrownBy(() -> ledger.stores().get(0).edits().rescheduleAll(List.of(failed), task -> true, start))
                    .hasMessageContaining(later);
        }
        assertThat(ledger.reschedule(Desk.id(failed), start)).isPresent();
    }

    @Test
    void aStandaloneControllerGetsTheTimeoutAndDeliveriesUnderTheNamesThatItKnows() {
        desk.add("'gearsloth':{'timeout':'1m','deliveries':3,'group':'g'}");

        JsonObject delivered = desk.deliver();

        assertThat(delivered.get("runner_retry_timeout").getAsInt()).isEqualTo(60);
        assertThat(delivered.get("runner_retry_count").getAsInt()).isEqualTo(3);
        assertThat(delivered.get("gearsloth")).hasToString("{\"group\":\"g\"}");
    }
}
