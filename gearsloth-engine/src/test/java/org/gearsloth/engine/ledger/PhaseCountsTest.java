package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.gearsloth.config.Options;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.gearsloth.task.internal.TaskIds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Counts by phase, on every kind of store and on one that has only rows. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class PhaseCountsTest extends LedgerCase {

    PhaseCountsTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void everyPhaseIsCountedAndTheBacklogKeepsItsAge() {
        stageEveryPhase(desk);
    }

    @Test
    void aStoreWithoutQueuesGivesTheSameCounts() {
        Store store = new SqliteAdapter().open(Options.parse("dbopt", "{\"db_name\":\"in-memory\"}"), true);
        stageEveryPhase(own(new StoreLedger("plain", new Plain(store), StoreSettings.DEFAULT, clock)));
    }

    @Test
    void anOccurrenceBehindAnotherIsWaiting() {
        desk.add("'gearsloth':{'cron':'* * * * *','overlap':'wait'}");
        desk.claim();
        clock.advance(60_000);
        desk.claim();
        clock.advance(1000);

        assertThat(ledger.workloads())
                .containsExactly(new Workload("f", 1, 1, 1, 0, 0, start + 60_000, start + 120_000, false));
    }

    @Test
    void aTaskOnTheMoveIsCountedOnce() {
        desk.add("");
        Desk roles = open("");
        CompletableFuture<?> tries = CompletableFuture.runAsync(
                () -> {
                    for (int i = 0; i < 60; i++) {
                        roles.tell(roles.sendOne(), Report.Kind.FAILED, 0);
                    }
                },
                work -> new Thread(work).start());
        try {
            do {
                assertThat(ledger.workloads())
                        .extracting(load -> load.waiting() + load.running() + load.retrying())
                        .containsExactly(1L);
            } while (!tries.isDone());
        } finally {
            tries.join();
        }
    }

    private void stageEveryPhase(Desk at) {
        at.ledger().setPaused("idle", true);
        at.add("'after':7200");
        at.add("'runner_retry_timeout':5000");
        String retrying = at.add("'runner_retry_timeout':4000");
        String failed = at.add("'runner_retry_count':1");
        assertThat(at.claim()).hasSize(3);
        at.report(Desk.failed(Desk.id(retrying), "no"), Desk.failed(Desk.id(failed), "no"));

        // A last delivery, whose timeout will be long past while its job is still queued.
        at.add("'runner_retry_count':1,'runner_retry_timeout':1");
        assertThat(watch(at, 1)).hasSize(1);
        clock.advance(60_000);
        at.addAll(Collections.nCopies(3, "{'func_name':'f'}").toArray(String[]::new));
        for (int minutes = 0; minutes < 15; minutes++) {
            assertThat(watch(at, 0)).isEmpty();
            clock.advance(60_000);
        }
        at.add("");

        assertThat(at.ledger().workloads())
                .containsExactly(
                        new Workload("f", 1, 4, 2, 1, 1, start + 60_000, start + 7_200_001, false),
                        new Workload("idle", 0, 0, 0, 0, 0, Workload.NEVER, Workload.NEVER, true));
        assertThat(at.ledger().workloads().get(0).oldestMillis(clock.millis())).isEqualTo(900_000);
    }

    private static List<Dispatch> watch(Desk at, int room) {
        Offer offer = new Offer(Demand.Route.WATCHED, room);
        return at.ledger().stores().stream()
                .map(store -> store.claimer(TaskIds::nonce).take(Claim.Request.of(Set.of("f")), offer))
                .flatMap(claim -> claim.dispatches().stream())
                .toList();
    }

    /** Hides the optional capabilities. */
    private record Plain(Store store) implements Store {
        @Override
        public <T> T write(Function<Transaction, T> work) {
            return store.write(real -> work.apply((Transaction) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Transaction.class},
                    (proxy, method, arguments) ->
                            Set.of("queues", "history", "policies").contains(method.getName())
                                    ? Optional.empty()
                                    : method.invoke(real, arguments))));
        }

        @Override
        public void close() {
            store.close();
        }
    }
}
