package org.gearsloth.stores.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.IN_DOUBT;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.ControlledServer;
import org.gearsloth.testkit.Proxy;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What must hold on a cluster of three nodes that all take writes. The tests share it, and leave it whole. */
@Tag(Servers.TAG)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ClusterCase extends StoreCase {
    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static final Duration FAILOVER = Duration.ofSeconds(15);

    private String database;

    abstract List<? extends ControlledServer> nodes();

    abstract void sql(int node, String statement);

    /** Starts a node that was killed, and waits until it has joined. */
    abstract void rejoin(int node);

    @BeforeEach
    void createDatabase() {
        database = "clustered_" + DATABASES.incrementAndGet();
        IntStream.range(0, 3).forEach(node -> sql(node, "CREATE DATABASE IF NOT EXISTS " + database));
    }

    @Test
    void whatOneNodeHasCommittedIsSeenThroughAnother() {
        Store writer = on(port(0));
        Store reader = on(port(1));
        for (int i = 0; i < 40; i++) {
            // A large task takes the other node a moment to apply.
            String id = add(writer, 400_000);
            assertThat(i % 2 == 0 ? find(reader, id).isPresent() : isThere(reader, id))
                    .as("task %d", i)
                    .isTrue();
        }
    }

    @Test
    void transactionsThatConflictAtTheirCommitsAreRunAgain() {
        List<Store> stores = List.of(on(port(0)), on(port(1)), on(port(2)));
        insert(stores.get(0), row("counter"));
        long before = find(stores.get(0), "counter").orElseThrow().progress().due();
        AtomicInteger runs = new AtomicInteger();

        stores.stream()
                .map(store -> inBackground(() -> IntStream.range(0, 30)
                        .allMatch(i -> store.write(transaction -> {
                            runs.incrementAndGet();
                            return count(transaction);
                        }))))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(find(stores.get(0), "counter").orElseThrow().progress().due())
                .isEqualTo(before + 90);
        assertThat(runs).hasValueGreaterThan(90);
    }

    @Test
    void aTransactionThatKeepsLosingToAnotherNodeIsNoOutage() {
        Store loser = on(port(0));
        Store winner = on(port(1));
        insert(loser, row("counter"));
        check(winner);
        long before = find(loser, "counter").orElseThrow().progress().due();
        Instant end = Instant.now().plusSeconds(6);
        AtomicInteger wins = new AtomicInteger();

        loser.write(transaction -> {
            count(transaction);
            if (Instant.now().isBefore(end)) {
                winner.write(ClusterCase::count);
                wins.incrementAndGet();
            }
            return true;
        });

        assertThat(wins).hasPositiveValue();
        assertThat(find(loser, "counter").orElseThrow().progress().due()).isEqualTo(before + wins.get() + 1);
    }

    @Test
    void aFunctionsLockHoldsAcrossNodes() {
        assertExcludes(transaction -> transaction.policies().orElseThrow().lock(Set.of("limited")));
    }

    @Test
    void theLockOnAllPoliciesHoldsAcrossNodes() {
        assertExcludes(transaction -> transaction.policies().orElseThrow().lockAll());
    }

    @Test
    void theLockOnATaskThatIsLeftAsItIsHoldsAcrossNodes() {
        assertExcludes(transaction -> transaction.find(List.of("guard")));
    }

    /** Each node adds a task if there is none yet, and both have looked before either commits. */
    private void assertExcludes(Consumer<Transaction> lock) {
        List<Store> stores = List.of(on(port(0)), on(port(1)));
        insert(stores.get(0), row("guard"));
        long version = stores.get(0).write(transaction -> {
            transaction.policies().orElseThrow().put("limited", "{}");
            return transaction.policies().orElseThrow().version();
        });
        Row guard = find(stores.get(1), "guard").orElseThrow();
        AtomicInteger looked = new AtomicInteger();

        IntStream.range(0, 2)
                .mapToObj(node -> inBackground(() -> stores.get(node).write(transaction -> {
                    lock.accept(transaction);
                    boolean isFirst = transaction.idsStartingWith("first").isEmpty();
                    looked.incrementAndGet();
                    Await.until("the other node's look", () -> looked.get() >= 2);
                    if (isFirst) {
                        transaction.insert(List.of(row("first-" + node)));
                    }
                    return true;
                })))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(ids(stores.get(0))).hasSize(2);
        assertThat(find(stores.get(0), "guard").orElseThrow().progress()).isEqualTo(guard.progress());
        stores.get(0).write(transaction -> {
            assertThat(transaction.policies().orElseThrow().version()).isEqualTo(version);
            return assertThat(transaction.policies().orElseThrow().lock(Set.of("limited")))
                    .containsEntry("limited", 0L);
        });
    }

    @Test
    void aStoreMovesOnFromANodeThatTurnsReadOnlyEvenIfItOnlyReads() {
        Proxy first = own(Proxy.to(port(0)));
        Store store = on(first.port(), port(1));
        add(store, 2);
        sql(0, "SET GLOBAL read_only = ON");
        try {
            Await.until("reads that no longer go to the first node", FAILOVER, () -> {
                first.cutAfter("gearsloth_paused".getBytes(UTF_8));
                return isUp(store) && first.isArmed();
            });
            add(store, 2);
        } finally {
            sql(0, "SET GLOBAL read_only = OFF");
        }
        assertThat(ids(store)).hasSize(2);
    }

    @Test
    void aCommitInDoubtIsSettledOnAnotherNodeWhenItsOwnHasDied() {
        Proxy last = own(Proxy.to(port(2)));
        Store store = on(last.port(), port(0), port(1));
        Store witness = on(port(1));
        check(store);
        last.cutAfter("INSERT INTO gearsloth_tasks".getBytes(UTF_8), "COMMIT".getBytes(UTF_8));
        assertFails(IN_DOUBT, () -> insert(store, row("doubted")));
        Await.until("the commit", () -> find(witness, "doubted").isPresent());

        nodes().get(2).kill();
        try {
            Await.until("a write on another node", FAILOVER, () -> {
                try {
                    return isThere(store, "doubted");
                } catch (StoreException notYet) {
                    return false;
                }
            });
        } finally {
            rejoin(2);
        }
    }

    private int port(int node) {
        return nodes().get(node).port();
    }

    private Store on(int... ports) {
        String hosts = IntStream.of(ports).mapToObj(port -> "127.0.0.1:" + port).collect(joining(","));
        return open("mysql", "{'url':'mysql://root@" + hosts + "/" + database + "'}");
    }

    private static boolean count(Transaction transaction) {
        Row row = transaction.find(List.of("counter")).get(0);
        transaction.update(List.of(row.with(Progress.scheduled(row.progress().due() + 1, 0))));
        return true;
    }

    private static boolean isThere(Store store, String id) {
        return store.write(transaction -> !transaction.find(List.of(id)).isEmpty());
    }
}
