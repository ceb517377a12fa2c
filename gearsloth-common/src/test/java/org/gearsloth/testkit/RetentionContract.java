package org.gearsloth.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.Ended.Outcome.FAILED;
import static org.gearsloth.testkit.SampleRecords.assertRecords;
import static org.gearsloth.testkit.SampleRecords.ended;
import static org.gearsloth.testkit.SampleRecords.hasHistory;
import static org.gearsloth.testkit.SampleRecords.ids;
import static org.gearsloth.testkit.SampleRecords.list;
import static org.gearsloth.testkit.SampleRecords.read;
import static org.gearsloth.testkit.SampleRecords.run;
import static org.gearsloth.testkit.SampleRecords.write;

import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.History.Retention;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Store;
import org.junit.jupiter.api.Test;

/** The part of {@link StoreContract} about pruning. It asks nothing of a store without history. */
interface RetentionContract {
    long PLENTY = 1L << 50;

    Store store();

    void race(ObjIntConsumer<Store> racer);

    @Test
    default void prunesByAgeInSmallSteps() {
        if (!hasHistory(store())) {
            return;
        }
        Retention retention = new Retention(100, PLENTY, PLENTY);
        assertThat(needsPruning(store(), retention, 120)).isFalse();
        List<Ended> records = SampleRecords.random(new Random(5), 300);
        write(store(), history -> history.add(records));
        assertThat(needsPruning(store(), retention, 100)).isFalse();

        write(store(), history -> history.prune(retention, 120, 20));
        assertThat(list(store(), HistoryQuery.all())).hasSizeBetween(260, 299);
        prune(store(), retention, 120);
        assertRecords(
                list(store(), HistoryQuery.all()),
                records.stream().filter(ended -> ended.finishedAt() >= 20).toList());
        prune(store(), retention, 130);
        assertThat(list(store(), HistoryQuery.all())).isEmpty();
        // Nothing of them may be left in the way.
        write(store(), history -> history.add(records));
        assertRecords(list(store(), HistoryQuery.all()), records);
    }

    @Test
    default void aFloodLosesItsOldestRecordsAndANightlyJobNone() {
        if (!hasHistory(store())) {
            return;
        }
        List<Ended> flood = run("flood", 1000, 900, 10);
        write(store(), history -> {
            history.add(run("nightly", 0, 30, 10));
            history.add(flood);
            history.add(List.of(ended("old", "flood", FAILED, 1001), ended("recent", "flood", FAILED, 1890)));
        });
        assertThat(needsPruning(store(), new Retention(PLENTY, 932, PLENTY), 2000))
                .isFalse();
        prune(store(), new Retention(PLENTY, 131, PLENTY), 2000);

        assertThat(of("nightly")).hasSize(30);
        assertThat(ids(of("flood"))).hasSize(101).contains("recent").containsAll(ids(flood.subList(800, 900)));
    }

    @Test
    default void aRecordThatArrivesBehindThePrunedOnesGoesNext() {
        if (!hasHistory(store())) {
            return;
        }
        Retention retention = new Retention(PLENTY, 20, PLENTY);
        List<Ended> newest = run("f", 300_000, 20, 10);
        write(store(), history -> history.add(run("f", 100_000, 20, 10)));
        write(store(), history -> history.add(run("f", 200_000, 20, 10)));
        write(store(), history -> history.add(newest));
        prune(store(), retention, 400_000);

        write(store(), history -> history.add(run("f", 0, 5, 10)));
        prune(store(), retention, 400_000);

        assertThat(ids(of("f"))).containsExactlyInAnyOrderElementsOf(ids(newest));
    }

    @Test
    default void busyFunctionsShareTheRows() {
        if (!hasHistory(store())) {
            return;
        }
        write(store(), history -> {
            history.add(run("a", 0, 300, 10));
            history.add(run("b", 300, 500, 10));
            history.add(run("c", 800, 200, 10));
        });
        prune(store(), new Retention(PLENTY, 300, PLENTY), 2000);
        assertThat(list(store(), HistoryQuery.all())).hasSize(300);
        assertThat(List.of(of("a"), of("b"), of("c")))
                .allSatisfy(kept -> assertThat(kept).hasSizeBetween(80, 120));
    }

    @Test
    default void theFunctionWithMostBytesGivesThemUp() {
        if (!hasHistory(store())) {
            return;
        }
        List<Ended> large = run("large", 1000, 40, 50_000);
        write(store(), history -> {
            history.add(run("many", 0, 100, 10));
            history.add(large);
        });
        prune(store(), new Retention(PLENTY, PLENTY, 1_000_000), 2000);
        assertThat(of("many")).hasSize(100);
        List<Ended> kept = of("large");
        assertThat(kept).hasSizeBetween(15, 19);
        assertThat(ids(kept)).containsExactlyInAnyOrderElementsOf(ids(large.subList(40 - kept.size(), 40)));
    }

    @Test
    default void keepsExactlyToItsLimitAfterWritersAndPrunersHaveRaced() {
        if (!hasHistory(store())) {
            return;
        }
        Retention retention = new Retention(PLENTY, 150, PLENTY);
        race((store, racer) -> {
            Random random = new Random(racer);
            for (int round = 0; round < 12; round++) {
                String prefix = racer + "." + round + ".";
                List<Ended> records = IntStream.range(0, 30)
                        .mapToObj(i -> SampleRecords.random(random, i == 0 ? "shared" : prefix + i))
                        .toList();
                insist(store, history -> history.add(records));
                insist(store, history -> history.delete(List.of(prefix + 1)));
                insist(store, history -> history.prune(retention, 30, 40));
                insist(store, history -> history.prune(new Retention(28, PLENTY, PLENTY), 30, 40));
            }
        });
        write(store(), history -> history.add(run("more", 30, 150, 10)));
        prune(store(), retention, 200);
        assertThat(list(store(), HistoryQuery.all())).hasSize(150);
        assertThat(needsPruning(store(), new Retention(PLENTY, 149, PLENTY), 200))
                .isTrue();
    }

    /** Prunes until the store says that it is done. */
    static void prune(Store store, Retention retention, long now) {
        for (int rounds = 0; needsPruning(store, retention, now); rounds++) {
            assertThat(rounds).as("rounds of pruning").isLessThan(200);
            write(store, history -> history.prune(retention, now, 100));
        }
    }

    private static boolean needsPruning(Store store, Retention retention, long now) {
        return read(store, history -> history.needsPruning(retention, now));
    }

    private static void insist(Store store, Consumer<History> work) {
        TransactionContract.insist(store, tx -> {
            work.accept(tx.history().orElseThrow());
            return true;
        });
    }

    private List<Ended> of(String function) {
        return list(store(), HistoryQuery.all().ofFunction(function));
    }
}
