package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.engine.ledger.Desk.idsOf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Two runners, of which one has locked the first due tasks and not yet their function. */
@Tag(Servers.TAG)
@ParameterizedClass
@EnumSource(names = {"MYSQL", "POSTGRESQL"})
class OvertakingTest extends LedgerCase {

    OvertakingTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aGroupWaitsForItsFirstTask() {
        desk.policy("'group_concurrency':1");
        List<String> ids = add(1100, "{'func_name':'f','gearsloth':{'group':'a'}}");

        assertThat(whileLocked(500, () -> desk.sendAll(9))).isEmpty();

        assertThat(runInTurn(3)).isEqualTo(ids.subList(0, 3));
    }

    @Test
    void anotherGroupDoesNotWaitForIt() {
        desk.policy("'group_concurrency':1");
        add(600, "{'func_name':'f','gearsloth':{'group':'a'}}");
        List<String> other = add(2, "{'func_name':'f','gearsloth':{'group':'b'}}");

        assertThat(idsOf(whileLocked(500, () -> desk.sendAll(9)))).containsExactly(other.get(0));
    }

    @Test
    void aLookPastABurstIsNotFinishedWhileAnotherRunnerHoldsRows() {
        desk.policy("'group_concurrency':1");
        add(2, "{'func_name':'f','gearsloth':{'group':'a'}}");
        Claimer claimer = ledger.stores().get(0).claimer(TaskIds::nonce);
        Supplier<Claim> look = () -> claimer.take(
                Claim.Request.past(Set.of(new Lane("g", Priority.NORMAL, null)), 0),
                new Offer(Demand.Route.WATCHED, 0));

        assertThat(whileLocked(1, look).nextDue()).isLessThanOrEqualTo(clock.millis());
        assertThat(look.get().nextDue()).isGreaterThan(clock.millis());
    }

    @Test
    void aFunctionWaitsBehindOtherRunnersBatches() {
        desk.policy("'concurrency':1");
        List<String> others = add(1200, "{'func_name':'g'}");
        List<String> ids = add(700, "{'func_name':'f'}");

        assertThat(whileLocked(others.size() + 1, () -> desk.sendAll(9))).isEmpty();

        assertThat(idsOf(desk.sendAll(2000))).filteredOn(ids::contains).containsExactly(ids.get(0));
    }

    @Test
    void aTaskThatJoinedTheQueueLaterWaitsToo() {
        desk.policy("'concurrency':1");
        List<String> ids = new ArrayList<>(add(3, "{'func_name':'f'}"));
        // The last is moved to the queue, and the next follows it there.
        whileLocked(2, () -> desk.sendAll(0));
        ids.add(desk.add(""));

        assertThat(whileLocked(2, () -> desk.sendAll(9))).isEmpty();

        assertThat(runInTurn(4)).isEqualTo(ids);
    }

    @Test
    void otherFunctionsAndHigherPrioritiesDoNotWait() {
        desk.policy("'concurrency':5");
        desk.addAll("{'func_name':'g'}", "{'func_name':'f'}");
        List<String> ids = desk.addAll("{'func_name':'g'}", "{'func_name':'f','gearsloth':{'priority':'high'}}");
        desk.add("");

        assertThat(idsOf(whileLocked(2, () -> desk.sendAll(9)))).containsExactlyInAnyOrderElementsOf(ids);
    }

    private List<String> add(int count, String task) {
        return desk.addAll(Collections.nCopies(count, task).toArray(String[]::new));
    }

    private <T> T whileLocked(int rows, Supplier<T> claims) {
        return open("").ledger().stores().get(0).write(other -> {
            assertThat(other.queues().orElseThrow().lockTimeline(0, clock.millis(), Set.of(), rows))
                    .hasSize(rows);
            return claims.get();
        });
    }

    private List<String> runInTurn(int count) {
        List<String> ran = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            for (Dispatch sent : desk.sendAll(9)) {
                ran.add(sent.id());
                desk.succeed(sent, null);
            }
        }
        return ran;
    }
}
