package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Due times, leases, retry counts and what controllers report, on every kind of store. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class DeliveryTest extends LedgerCase {

    DeliveryTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aTaskIsSentAtItsTimeAndNotBefore() {
        String id = desk.add("'at':'2030-01-15 14:00:05'");

        clock.advance(4999);
        assertThat(desk.claim()).isEmpty();
        clock.advance(1);
        assertThat(desk.claimIds()).containsExactly(id);
        assertThat(desk.progress(id).state()).isEqualTo(State.RUNNING);
        assertThat(desk.progress(id).due()).isEqualTo(start + 5000 + 1_000_000);

        desk.eject(id);
        desk.eject(id);
        assertThat(desk.rows()).isEmpty();
    }

    @Test
    void theControllerGetsTheUsersFieldsUntouchedAndOursSet() {
        String id =
                desk.add("'id':7,'own':[1.50, '\\u00e4'],'at':'2021-03-04','first_run':1,'key':null,'priority':'x'");
        clock.advance(20);

        assertThat(new String(desk.claim().get(0).toJson("c"), UTF_8))
                .isEqualTo(
                        Desk.json(
                                "{'func_name':'f','own':[1.50, '\\u00e4'],'key':null,'priority':'x','id':'" + id
                                        + "','controller':'c','at':'2021-03-04T00:00:00.000Z','first_run':'2030-01-15T12:00:00.020Z'}"));
    }

    @Test
    void eachLeaseSpendsADeliveryAndTheLastDisables() {
        String id = desk.add("'runner_retry_timeout':'2.5','runner_retry_count':'3'");

        for (int count = 3; count > 0; count--) {
            JsonObject task = desk.deliver();
            assertThat(task.get("runner_retry_count").getAsInt()).isEqualTo(count);
            assertThat(task.get("at").getAsString()).isEqualTo(SetClock.START);
            assertThat(task.get("first_run").getAsString()).isEqualTo(SetClock.START);
            clock.advance(2499);
            assertThat(desk.claim()).isEmpty();
            clock.advance(1);
        }

        assertThat(desk.claim()).isEmpty();
        assertThat(desk.progress(id).state()).isEqualTo(State.DISABLED);
        desk.eject(id);
        assertThat(desk.rows()).isEmpty();
    }

    @Test
    void aCountOfZeroOrLessIsNoLimit() {
        List<String> ids =
                List.of(desk.add(""), desk.add("'runner_retry_count':0"), desk.add("'runner_retry_count':-1"));

        for (int i = 0; i < 3; i++, clock.advance(1_000_000)) {
            assertThat(desk.claimIds()).containsExactlyInAnyOrderElementsOf(ids);
        }
    }

    @Test
    void backoffMultipliesTheLeaseUpToItsMaximum() {
        String id = desk.add("'runner_retry_timeout':10,'gearsloth':{'backoff':{'factor':3,'max':100}}");

        for (long most : new long[] {10_000, 30_000, 90_000, 100_000, 100_000}) {
            long told = Math.round(desk.deliver().get("runner_retry_timeout").getAsDouble() * 1000);
            assertThat(told)
                    .isBetween(most * 9 / 10, most)
                    .isEqualTo(desk.progress(id).due() - clock.millis());
            clock.advance(told);
        }
    }

    @Test
    void noLeaseReachesPastTheYear9999() {
        String id = desk.add("'runner_retry_timeout':253402300799");
        desk.claim();
        desk.report(Desk.extended(Desk.id(id), Dates.MAX_MILLIS));

        assertThat(desk.progress(id).due()).isEqualTo(Dates.MAX_MILLIS);
    }

    @Test
    void prePollSendsEarlyAndShortensNoLease() {
        desk = open("'pre_poll':2,'default_timeout':7,");
        String id = desk.add("'at':'2030-01-15T12:00:05Z'");

        clock.advance(2999);
        assertThat(desk.claim()).isEmpty();
        clock.advance(1);
        assertThat(desk.deliver().get("runner_retry_timeout").getAsInt()).isEqualTo(7);
        clock.advance(6999);
        assertThat(desk.claim()).isEmpty();
        desk.report(Desk.extended(Desk.id(id), 1000));
        clock.advance(999);
        assertThat(desk.claim()).isEmpty();
        clock.advance(1);
        assertThat(desk.claimIds()).containsExactly(id);
    }

    @Test
    void aTasksOwnTimeoutBeatsTheDefault() {
        desk = open("'default_timeout':7,");
        desk.add("'runner_retry_timeout':9");

        assertThat(desk.claim()).extracting(Dispatch::timeoutMillis).containsExactly(9000L);
    }

    @Test
    void anExtensionLengthensOnlyTheLeaseOfARunningTask() {
        String id = desk.add("'runner_retry_timeout':10");
        desk.report(Desk.extended(Desk.id(id), 60_000), Desk.extended(Desk.id("unknown"), 1));
        assertThat(desk.claimIds()).containsExactly(id);

        desk.report(Desk.extended(Desk.id(id), 1000));
        assertThat(desk.progress(id).due()).isEqualTo(start + 10_000);
        desk.report(Desk.extended(Desk.id(id), 60_000));
        assertThat(desk.progress(id).due()).isEqualTo(start + 60_000);
    }

    @Test
    void theLastErrorIsKeptAsTextAndCutWhenLong() {
        String id = desk.add("'runner_retry_count':1");
        desk.claim();

        String error = "'); DROP -- \0 \\ 🦥\n";
        desk.report(Desk.failed(Desk.id(id), "first"), Desk.failed(Desk.id(id), error));
        assertThat(desk.progress(id).lastError()).isEqualTo(error);
        for (String text : List.of("€".repeat(5000), "🦥".repeat(5000), "x" + "🦥".repeat(5000))) {
            desk.report(Desk.failed(Desk.id(id), text));
            String kept = desk.progress(id).lastError();
            assertThat(kept.getBytes(UTF_8)).hasSizeBetween(1000, 4096);
            assertThat(text).startsWith(kept.replace("...", ""));
        }
    }

    @Test
    void aDeliveryThatWasNotMadeIsRefundedOnce() {
        String id = desk.add("'runner_retry_count':1");
        desk.claim();

        desk.report(Desk.unsent(Desk.id(id), 1000), Desk.unsent(Desk.id(id), 1000));

        assertThat(desk.claim()).isEmpty();
        clock.advance(1000);
        assertThat(desk.deliver().get("runner_retry_count").getAsInt()).isEqualTo(1);
    }

    @Test
    void aDeferredTaskWaitsAsideForItsFunction() {
        String id = desk.add("'runner_retry_count':1");
        desk.claim();

        desk.report(Desk.deferred(Desk.id(id)));

        assertThat(desk.claim()).isEmpty();
        assertThat(desk.claim("g")).isEmpty();
        assertThat(desk.deferredFunctions()).containsExactly("f");
        assertThat(desk.claim("f")).extracting(Dispatch::number).containsExactly(1);
        assertThat(desk.deferredFunctions()).isEmpty();
    }

    @Test
    void aDeferralThatArrivesTwiceRefundsOneDelivery() {
        String id = desk.add("'runner_retry_timeout':1");
        desk.claim();
        clock.advance(1000);
        desk.claim();

        desk.report(Desk.deferred(Desk.id(id)));
        desk.report(Desk.deferred(Desk.id(id)));

        assertThat(desk.progress(id).deliveries()).isEqualTo(1);
        assertThat(desk.progress(id).state()).isEqualTo(State.RUNNING);
    }

    @Test
    void aDeliveryThatMayHaveArrivedIsRefundedButNotCalledScheduled() {
        String id = desk.add("'runner_retry_count':1");
        desk.claim();

        desk.report(Desk.lost(Desk.id(id)));

        assertThat(desk.progress(id).state()).isEqualTo(State.RUNNING);
        assertThat(desk.claim("f"))
                .extracting(sent -> sent.before().attempts().remaining())
                .containsExactly(1);
    }

    @Test
    void aGraceHoldsOnlyRedeliveries() {
        String again = desk.add("'runner_retry_timeout':1");
        desk.claim();
        clock.advance(1000);
        String fresh = desk.add("");

        ledger.stores().forEach(store -> store.maintenance().checkRunning(true, 1));

        assertThat(desk.phase(again)).isEqualTo(Phase.RUNNING);
        assertThat(Desk.idsOf(desk.send(9))).containsExactly(fresh);
        assertThat(desk.claimIds()).containsExactly(again);
    }

    @Test
    void aPausedFunctionGetsNothingUntilItIsResumed() {
        List<String> held = new ArrayList<>(List.of(desk.add("'runner_retry_timeout':1")));
        desk.claim();
        held.addAll(desk.addAll(Collections.nCopies(TaskTable.BATCH_ROWS + 1, "{'func_name':'f'}")
                .toArray(String[]::new)));

        ledger.setPaused("f", true);
        held.add(desk.add(""));
        ledger.reschedule(Desk.id(held.get(1)), start);
        List<String> other = desk.addAll("{'func_name':'F'}");
        clock.advance(1000);

        assertThat(Stream.concat(desk.claimIds().stream(), desk.claimIds().stream()))
                .containsExactlyElementsOf(other);
        assertThat(desk.claim("f")).isEmpty();
        assertThat(desk.deferredFunctions()).isEmpty();
        ledger.setPaused("f", false);
        assertThat(Stream.concat(desk.claim("f").stream(), desk.claim("f").stream()))
                .extracting(sent -> sent.id())
                .containsExactlyInAnyOrderElementsOf(held);
    }

    @Test
    void aStoredRowThatCannotBeReadIsDisabledAndHoldsUpNoOther() {
        byte[] damaged = "{\"func_name\":".getBytes(UTF_8);
        Row row = new Row("damaged", "f", null, start, damaged.length, damaged, Progress.scheduled(start - 1, 0));
        NewTask sound = desk.submission("{'func_name':'f'}").tasks().get(0);
        ledger.add(List.of(Submission.of(List.of(
                new NewTask(TaskCodec.decode(new Entry(row, Marks.of(row)), start), null), sound))));

        assertThat(desk.claimIds()).containsExactly(sound.id());
        assertThat(desk.progress("damaged").state()).isEqualTo(State.DISABLED);
        assertThat(desk.progress("damaged").lastError()).contains("cannot be read", "Invalid JSON");
        assertThatThrownBy(() -> ledger.reschedule(Desk.id("damaged"), start))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("cannot be revived");
        assertThat(ledger.json(Desk.id("damaged"))).hasValue(damaged);
    }
}
