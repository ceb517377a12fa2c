package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.engine.ledger.Desk.idsOf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskIds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Concurrency, rates and groups, on the stores that keep limits. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#limiting")
class LimitsTest extends LedgerCase {

    LimitsTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void everyEndOfADeliveryFreesOnePlace() {
        desk.policy("'concurrency':2");
        List<String> ids = addMany(9, "");
        List<Dispatch> sent = desk.send(9);
        assertThat(idsOf(sent)).isEqualTo(ids.subList(0, 2));
        assertThat(desk.reason(ids.get(2), Workers.Supply.FREE)).isEqualTo(Status.Reason.LIMIT);

        Dispatch running = sent.get(1);
        for (Kind end : List.of(Kind.FAILED, Kind.SNOOZED, Kind.GAVE_UP, Kind.RETURNED, Kind.LOST)) {
            assertThat(desk.send(9)).as("before %s", end).isEmpty();
            desk.tell(running, end, end == Kind.LOST ? 0 : 60_000);
            running = only(desk.send(9));
        }
        desk.succeed(running, null);
        only(desk.send(9));
    }

    @Test
    void aTaskThatIsEditedKeepsItsPlaceUntilItsWorkerLetsGo() {
        desk.policy("'concurrency':1");
        String keyed = "'gearsloth':{'key':'k','on_conflict':'replace'}";
        List<Consumer<String>> edits =
                List.of(desk::cancel, id -> desk.add(keyed), id -> ledger.reschedule(Desk.id(id), start));
        for (Consumer<String> edit : edits) {
            String id = desk.add(keyed);
            Dispatch held = desk.sendOne();
            edit.accept(id);
            String next = desk.add(keyed);
            clock.advance(2_000_000);
            ledger.stores().forEach(StoreLedger::disableOrphans);

            assertThat(desk.send(9)).isEmpty();
            assertThat(desk.ids()).containsExactly(next);
            assertThat(desk.recalled(held)).containsExactly(held);
            desk.succeed(held, null);
            assertEnded(id, Phase.CANCELLED);
            desk.succeed(only(desk.send(9)), null);
        }
        assertThat(desk.rows(Query.all().inStates(State.values()), 9)).isEmpty();
    }

    @Test
    void aLateSuccessLeavesThePlaceWithTheDeliveryThatIsRunning() {
        desk.policy("'concurrency':1");
        List<String> ids = addMany(2, "");
        Dispatch first = only(desk.send(9));
        desk.tell(first, Kind.FAILED, 0);
        Dispatch second = only(desk.send(9));

        desk.succeed(first, null);

        assertEnded(ids.get(0), Phase.SUCCEEDED);
        assertThat(desk.send(9)).isEmpty();
        assertThat(desk.recalled(second)).containsExactly(second);
        desk.succeed(second, null);
        assertThat(idsOf(desk.send(9))).containsExactly(ids.get(1));
    }

    @Test
    void aRaisedGroupLimitHoldsWhileTheFunctionHasABacklog() {
        desk.policy("'group_concurrency':1");
        List<String> ids = addMany(2, "'group':'a'");
        List<String> others = addMany(3, "'group':'b'");
        assertThat(idsOf(desk.send(1))).containsExactly(ids.get(0));
        List<Maintenance> upkeeps =
                ledger.stores().stream().map(StoreLedger::maintenance).toList();
        upkeeps.forEach(Maintenance::tendGroups);

        desk.policy("'group_concurrency':2");
        upkeeps.forEach(Maintenance::tendGroups);

        assertThat(idsOf(desk.send(2))).containsExactly(others.get(0), ids.get(1));
    }

    @Test
    void aLeaseHoldsAPlaceUntilItLapses() {
        desk.policy("'concurrency':1,'runner_retry_timeout':10");
        addMany(2, "");
        only(desk.claim());
        assertThat(desk.claim("f")).isEmpty();

        clock.advance(10_000);

        assertThat(only(desk.claim("f")).number()).isEqualTo(2);
    }

    @Test
    void aRateSpacesDeliveriesAndAnIdleSpellEarnsOnlyTheBurst() {
        desk.policy("'rate':'60/m','burst':3");
        List<String> ids = addMany(9, "");
        assertThat(desk.sendAll(9)).hasSize(3);
        assertThat(desk.reason(ids.get(3), Workers.Supply.FREE)).isEqualTo(Status.Reason.LIMIT);

        for (int i = 0; i < 2; i++) {
            clock.advance(999);
            assertThat(desk.send(9)).isEmpty();
            clock.advance(1);
            desk.tell(only(desk.send(9)), Kind.FAILED, 0);
        }
        clock.advance(3_600_000);
        assertThat(desk.sendAll(9)).hasSize(3);
    }

    @Test
    void aRateIsUsedThoughEachClaimTakesTheTimeOfManyDeliveries() {
        desk.policy("'rate':'100/s'");
        addMany(500, "");
        // A claim asks for its token within its transaction.
        Claimer claimer = ledger.stores().get(0).claimer(() -> {
            clock.advance(120);
            return TaskIds.nonce();
        });

        int sent = 0;
        for (; clock.millis() < start + 4000; clock.advance(40)) {
            sent += claimer.take(Claim.Request.of(Set.of("f")), new Offer(Demand.Route.WATCHED, 500))
                    .dispatches()
                    .size();
        }

        assertThat(sent).isBetween(360, 400);
    }

    @Test
    void aRateAndABurstThatAddUpToAQuotaStayInsideIt() {
        desk.policy("'rate':'20/m','burst':10");
        addMany(40, "");

        int sent = 0;
        for (; clock.millis() <= start + 60_000; clock.advance(3000)) {
            sent += desk.sendAll(40).size();
        }

        assertThat(sent).isEqualTo(30);
    }

    @Test
    void neitherAnEarlierRateNorAStepOfTheClockStallsAFunction() {
        desk.policy("'rate':'1/d'");
        addMany(1, "");
        only(desk.send(9));
        desk.policy("'rate':'1/s'");

        for (long step : new long[] {0, -3_600_000}) {
            clock.advance(step);
            addMany(1, "");
            assertThat(desk.send(9)).isEmpty();
            clock.advance(1000);
            only(desk.send(9));
        }
    }

    @Test
    void aFullGroupDelaysNoOtherAndStartsInOrder() {
        desk.policy("'group_concurrency':1");
        List<String> ada = new ArrayList<>(addMany(4, "'group':'ada'"));
        List<String> others = List.of(desk.add("'gearsloth':{'group':'Ada'}"), desk.add(""), desk.add(""));
        List<Dispatch> sent = desk.sendAll(1);
        assertThat(idsOf(sent)).containsExactly(ada.get(0), others.get(0), others.get(1), others.get(2));
        ada.addAll(addMany(2, "'group':'ada'"));
        assertThat(desk.reason(ada.get(5), Workers.Supply.FREE)).isEqualTo(Status.Reason.LIMIT);

        desk.tell(sent.get(0), Kind.LOST, 0);
        desk.tell(next(ada.get(0)), Kind.FAILED, 60_000);
        desk.tell(next(ada.get(1)), Kind.GAVE_UP, 0);
        desk.succeed(next(ada.get(2)), null);
        desk.cancel(ada.get(3));
        clock.advance(1);
        desk.tell(next(ada.get(4)), Kind.SNOOZED, 0);
        Dispatch cancelled = next(ada.get(5));
        desk.cancel(ada.get(5));
        assertThat(desk.sendAll(9)).isEmpty();
        desk.tell(cancelled, Kind.RETURNED, 0);
        next(ada.get(4));
    }

    @Test
    void aChangeOfPolicyReachesAnotherProcessAndItsStoredTasks() {
        Desk operator = open("");
        addMany(8, "'group':'ada'");
        assertThat(desk.send(1)).hasSize(1);

        for (String limit : List.of("'concurrency':2", "'group_concurrency':3", "'group_concurrency':4")) {
            operator.policy(limit);
            clock.advance(2000);
            desk.keepUp();
            assertThat(desk.sendAll(9)).as(limit).hasSize(1);
        }
        assertThat(ledger.policies().stored()).containsOnlyKeys("f");

        operator.ledger().setPolicy("f", null);
        clock.advance(2000);
        desk.keepUp();
        assertThat(desk.sendAll(9)).hasSize(4);
    }

    @Test
    void runnersThatRaceKeepOneCount() {
        List<Desk> runners = List.of(desk, open(""));
        for (String limit : List.of("'concurrency':2", "'group_concurrency':2", "'rate':'2/m','burst':2")) {
            desk.policy(limit);
            for (int round = 0; round < 4; round++) {
                clock.advance(60_000);
                addMany(3, "'group':'ada'");

                List<Dispatch> sent = runners.stream()
                        .map(runner -> CompletableFuture.supplyAsync(
                                () -> runner.sendAll(1), work -> new Thread(work).start()))
                        .toList()
                        .stream()
                        .flatMap(claims -> claims.join().stream())
                        .collect(Collectors.toCollection(ArrayList::new));
                desk.keepUp();
                sent.addAll(desk.sendAll(9));

                assertThat(idsOf(sent)).as(limit).hasSize(2).doesNotHaveDuplicates();
                sent.forEach(delivery -> desk.succeed(delivery, null));
            }
        }
    }

    private List<String> addMany(int count, String options) {
        return desk.addAll(Collections.nCopies(count, "{'func_name':'f','gearsloth':{" + options + "}}")
                .toArray(String[]::new));
    }

    private Dispatch next(String id) {
        List<Dispatch> sent = desk.sendAll(9);
        assertThat(idsOf(sent)).containsExactly(id);
        return sent.get(0);
    }

    private static Dispatch only(List<Dispatch> sent) {
        assertThat(sent).hasSize(1);
        return sent.get(0);
    }
}
