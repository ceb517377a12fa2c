package org.gearsloth.stores.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.stores.sql.migration.Database;
import org.gearsloth.stores.sql.tasks.SqlTransaction;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The order of locks, as the database sees it: in the statements that wait. No race is needed to find a wrong one. */
@Tag(Servers.TAG)
class LockOrderTest extends StoreCase {
    private static final List<String> RANKS =
            List.of("policies lock", "tasks", "functions", "keys lock", "history lock");

    private final List<String> waits = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"mysql", "postgresql"})
    void whateverTheWorkAsksForATransactionWaitsOnlyInOrder(String db) {
        Store store = filled(db);
        List<Consumer<Transaction>> calls = new ArrayList<>(List.of(
                transaction -> transaction.find(List.of("b", "a")),
                transaction -> transaction.find(List.of("c")),
                transaction -> transaction.queues().orElseThrow().lockTimeline(0, Long.MAX_VALUE, Set.of(), 1),
                transaction -> transaction.policies().orElseThrow().lock(Set.of("g")),
                transaction -> transaction.policies().orElseThrow().put("f", "{}"),
                transaction -> transaction.history().orElseThrow().delete(List.of("gone")),
                transaction -> {
                    List<Row> holder = transaction.findByKeys(List.of("key of d"));
                    transaction.delete(List.of("d"));
                    transaction.insert(holder);
                }));
        Random random = new Random(1);
        Set<String> seen = new HashSet<>();

        for (int round = 0; round < 60; round++) {
            Collections.shuffle(calls, random);
            waits.clear();
            ((Database) store)
                    .transact((sql, dialect) ->
                            SqlTransaction.run(watched(sql), dialect, new LockOrder(), transaction -> {
                                calls.forEach(call -> call.accept(transaction));
                                return true;
                            }));

            assertThat(waits).doesNotHaveDuplicates().isSortedAccordingTo(Comparator.comparing(RANKS::indexOf));
            seen.addAll(waits);
        }
        assertThat(seen).containsExactlyInAnyOrderElementsOf(RANKS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"mysql", "postgresql"})
    void twoTransactionsThatCrossBothCommitWithNoDeadlock(String db) {
        Store store = filled(db);
        CountDownLatch bothHoldOne = new CountDownLatch(2);
        List<RuntimeException> failures = new CopyOnWriteArrayList<>();

        List<CompletableFuture<Integer>> crossing = Stream.of(List.of("a", "b"), List.of("b", "a"))
                .map(ids -> inBackground(() -> store.write(transaction -> {
                    transaction.find(ids.subList(0, 1));
                    bothHoldOne.countDown();
                    Await.until("the other transaction", () -> bothHoldOne.getCount() == 0);
                    try {
                        return transaction.find(ids.subList(1, 2)).size();
                    } catch (RuntimeException e) {
                        failures.add(e);
                        throw e;
                    }
                })))
                .toList();

        assertThat(crossing).map(CompletableFuture::join).containsExactly(1, 1);
        assertThat(failures).isNotEmpty().hasOnlyElementsOfType(LockOrder.Taken.class);
    }

    private Store filled(String db) {
        Store store = open(
                db,
                db.equals("mysql")
                        ? MariaDb.shared().dbopt(MariaDb.shared().createDatabase())
                        : Postgresql.shared().dbopt(Postgresql.shared().createDatabase()));
        store.write(transaction -> {
            transaction.insert(Stream.of("a", "b", "c", "d")
                    .map(id -> new Row(id, "f", "key of " + id, 1, 0, new byte[0], Progress.scheduled(1, 0)))
                    .toList());
            transaction.policies().orElseThrow().put("g", "{}");
            return true;
        });
        return store;
    }

    /** Notes each statement that would wait for a lock. Records are locked only under the history's own lock. */
    private Sql watched(Sql real) {
        return (Sql) java.lang.reflect.Proxy.newProxyInstance(
                Sql.class.getClassLoader(), new Class<?>[] {Sql.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("query")
                            && arguments[0] instanceof String text
                            && text.endsWith("FOR UPDATE")
                            && !text.contains("gearsloth_history")) {
                        waits.add(
                                text.contains("gearsloth_locks")
                                        ? ((Object[]) arguments[2])[0] + " lock"
                                        : text.contains("gearsloth_tasks") ? "tasks" : "functions");
                    }
                    return method.invoke(real, arguments);
                });
    }
}
