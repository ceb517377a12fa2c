package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.function.Predicate;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Keys, status, cancel, reschedule and bulk submits, on every kind of store. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class SteeringTest extends LedgerCase {
    private static final String KEEP = "'gearsloth':{'key':'k'}";
    private static final String REPLACE = "'gearsloth':{'key':'k','on_conflict':'replace'}";

    SteeringTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aKeyKeepsItsTaskUntilThatIsEjected() {
        String id = desk.add(KEEP + ",'payload':'first'");

        assertThat(desk.add(KEEP + ",'payload':'second'")).isEqualTo(id);
        assertThat(desk.deliver().get("payload").getAsString()).isEqualTo("first");
        assertThat(desk.add(KEEP)).isEqualTo(id);
        desk.eject(id);
        assertThat(desk.add(KEEP)).isNotEqualTo(id);
    }

    @Test
    void keysAreComparedByteForByte() {
        List<String> keys =
                List.of("a", "A", "a ", "ä", "a\u0308", "a\0", "a\0b", "%", "1", "01", "🦥", "🐢", "€".repeat(85));

        List<String> ids = keys.stream()
                .map(key -> desk.add("'gearsloth':{'key':" + JsonBuilder.quote(key) + "}"))
                .toList();

        assertThat(ids).doesNotHaveDuplicates();
        assertThat(keys.stream()
                        .map(key -> ledger.find(Desk.key(key)).orElseThrow().id()))
                .containsExactlyElementsOf(ids);
    }

    @Test
    void replacingDebouncesAndOutlivesALateEjection() {
        String sent = desk.add(REPLACE);
        desk.claim();
        desk.add(REPLACE + ",'after':5");
        String last = desk.add(REPLACE + ",'after':10");

        desk.eject(sent);

        assertThat(desk.ids()).containsExactly(last);
        clock.advance(10_000);
        assertThat(desk.claim()).isEmpty();
        clock.advance(1);
        assertThat(desk.claimIds()).containsExactly(last);
    }

    @Test
    void aDisabledTaskGivesUpItsKeyAndIsRevivedOnlyWhenThatIsFree() {
        String large = ",'payload':'" + "x".repeat(20_000) + "'";
        String spent = desk.add(KEEP + ",'runner_retry_count':1" + large);
        desk.claim();
        assertThat(desk.add(KEEP)).isEqualTo(spent);
        desk.report(Desk.failed(Desk.id(spent), "no"));

        String next = desk.add(KEEP);

        assertThat(desk.ids()).containsExactlyInAnyOrder(spent, next);
        assertThatThrownBy(() -> ledger.reschedule(Desk.id(spent), start))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(next);
        desk.eject(next);
        String revived = ledger.reschedule(Desk.id(spent), start).orElseThrow().id();
        assertThat(desk.add(KEEP)).isEqualTo(revived);
        assertThat(desk.deliver().get("payload").getAsString()).hasSize(20_000);
    }

    @Test
    void aBulkSubmitAnswersInOrderAndSettlesItsOwnKeys() {
        String plain = "{'func_name':'f'}";
        String keep = "{'func_name':'f'," + KEEP + "}";

        List<String> ids = desk.addAll(plain, keep, keep, "{'func_name':'f'," + REPLACE + "}", keep, plain);

        assertThat(ids.get(2)).isEqualTo(ids.get(1));
        assertThat(ids.get(4)).isEqualTo(ids.get(3));
        assertThat(desk.ids()).containsExactlyInAnyOrder(ids.get(0), ids.get(3), ids.get(5));
        assertThat(desk.addAll()).isEmpty();
    }

    @Test
    void theStatusFollowsATask() {
        String id = desk.add(KEEP + ",'runner_retry_count':2,'runner_retry_timeout':60");
        String form =
                Desk.json("{'id':'" + id + "','state':'%s','func_name':'f','at':%s,'deliveries':%d,'last_error':%s,");

        assertThat(status()).startsWith(form.formatted("scheduled", "\"2030-01-15T12:00:00.000Z\"", 0, null));
        desk.claim();
        desk.report(Desk.failed(Desk.id(id), "no"));
        assertThat(status()).startsWith(form.formatted("running", "\"2030-01-15T12:01:00.000Z\"", 1, "\"no\""));
        clock.advance(60_000);
        desk.claim();
        assertThat(status()).startsWith(form.formatted("disabled", null, 2, "\"no\""));
    }

    @Test
    void cancellingAnswersWithTheTaskAsItWas() {
        String running = desk.add("");
        desk.claim();
        desk.add(KEEP);

        assertThat(ledger.cancel(Desk.key("k")).orElseThrow().state()).isEqualTo(State.SCHEDULED);
        assertThat(ledger.cancel(Desk.id(running)).orElseThrow().state()).isEqualTo(State.RUNNING);

        assertThat(desk.rows()).isEmpty();
        assertThat(ledger.cancel(Desk.key("k"))).isEmpty();
        assertThat(ledger.reschedule(Desk.id(running), start)).isEmpty();
        assertThat(ledger.find(new TaskRef.Legacy(1, null))).isEmpty();
    }

    @Test
    void aRescheduledTaskKeepsItsIdUntilItHasBeenSent() {
        String id = desk.add(KEEP + ",'runner_retry_count':2");

        assertThat(ledger.reschedule(Desk.id(id), start + 1000).orElseThrow().id())
                .isEqualTo(id);
        assertThat(desk.claim()).isEmpty();
        clock.advance(1000);
        assertThat(desk.deliver().get("at").getAsString()).isEqualTo("2030-01-15T12:00:01.000Z");

        String moved = ledger.reschedule(Desk.key("k"), start).orElseThrow().id();
        desk.eject(id);
        JsonObject again = desk.deliver();
        assertThat(again.get("id").getAsString()).isEqualTo(moved).isNotEqualTo(id);
        assertThat(again.get("runner_retry_count").getAsInt()).isEqualTo(2);
    }

    @Test
    void aBatchEditTakesOnlyWhatItsQueryStillPicksAndAllOrNone() {
        String spent = KEEP + ",'runner_retry_count':1";
        String first = desk.add(spent);
        desk.claim();
        desk.report(Desk.failed(Desk.id(first), "no"));
        String second = desk.add(spent);
        desk.claim();
        desk.report(Desk.failed(Desk.id(second), "no"));
        StoreLedger shard = ledger.stores().get(0);
        Predicate<StoredTask> disabled = task -> task.state() instanceof TaskState.Failed;

        assertThatThrownBy(() -> shard.edits().rescheduleAll(List.of(first, second), disabled, start))
                .hasMessageContaining("its key now belongs");
        assertThat(shard.edits().rescheduleAll(List.of(first), disabled, start)).isEqualTo(1);
        assertThat(shard.edits().cancelAll(desk.ids(), disabled)).isEqualTo(1);

        assertThat(desk.ids()).hasSize(1).isEqualTo(desk.claimIds());
    }

    private String status() {
        return ledger.status(List.of(Desk.key("k")), Workers.UNKNOWN)
                .get(0)
                .toJson()
                .toString();
    }
}
