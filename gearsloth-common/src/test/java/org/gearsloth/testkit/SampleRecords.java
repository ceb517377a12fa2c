package org.gearsloth.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.testkit.SampleRows.LOOKALIKES;
import static org.gearsloth.testkit.SampleRows.change;
import static org.gearsloth.testkit.SampleRows.pick;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Store;
import org.gearsloth.task.internal.json.JsonBuilder;

/** The records that the history contract writes, and how it compares them. */
final class SampleRecords {
    private SampleRecords() {}

    static boolean hasHistory(Store store) {
        return store.read(snapshot -> snapshot.history().isPresent());
    }

    static Ended ended(String id, String function, Outcome outcome, long at) {
        return ended(id, function, outcome, at, 10);
    }

    static Ended ended(String id, String function, Outcome outcome, long at, int taskBytes) {
        return new Ended(
                id, function, null, null, null, outcome, 1, 2, at, 3, 1, new byte[taskBytes], false, null, false, "");
    }

    /** Successes of one function, a millisecond apart. */
    static List<Ended> run(String function, long from, int count, int taskBytes) {
        return IntStream.range(0, count)
                .mapToObj(i -> ended(function + "." + (from + i), function, Outcome.SUCCEEDED, from + i, taskBytes))
                .toList();
    }

    /** Records of every kind, with few enough times and texts that many tie. */
    static List<Ended> random(Random random, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> random(random, pick(random, List.of("a", "A", "a.", "a_", "9", "e1")) + i))
                .toList();
    }

    static Ended random(Random random, String id) {
        byte[] task = new byte[random.nextInt(20)];
        random.nextBytes(task);
        String error =
                new JsonBuilder().put("error", "No " + pick(random, LOOKALIKES)).toString();
        return new Ended(
                id,
                pick(random, LOOKALIKES.subList(0, 6)),
                sometimes(random, LOOKALIKES),
                sometimes(random, LOOKALIKES.subList(0, 4)),
                sometimes(random, List.of("s", "S", "s1")),
                pick(random, List.of(Outcome.values())),
                random.nextLong(),
                random.nextInt(2),
                random.nextInt(30),
                random.nextInt(3) - 1,
                random.nextInt(3),
                task,
                random.nextBoolean(),
                random.nextBoolean() ? null : Arrays.copyOf(task, random.nextInt(3)),
                random.nextBoolean(),
                random.nextInt(3) > 0 ? "" : "[" + error + "]");
    }

    static void write(Store store, Consumer<History> work) {
        change(store, tx -> work.accept(tx.history().orElseThrow()));
    }

    static <T> T read(Store store, Function<History, T> work) {
        return store.read(snapshot -> work.apply(snapshot.history().orElseThrow()));
    }

    static List<Ended> list(Store store, HistoryQuery query) {
        return read(store, history -> history.list(query, Integer.MAX_VALUE));
    }

    static List<String> ids(List<Ended> records) {
        return records.stream().map(Ended::id).toList();
    }

    /** Compares in any order. */
    static void assertRecords(List<Ended> actual, List<Ended> expected) {
        assertThat(actual.stream().sorted(Ended.NEWEST_FIRST).map(SampleRecords::fields))
                .containsExactlyElementsOf(expected.stream()
                        .sorted(Ended.NEWEST_FIRST)
                        .map(SampleRecords::fields)
                        .toList());
    }

    private static List<Object> fields(Ended e) {
        return Arrays.asList(
                e.id(),
                e.function(),
                e.key(),
                e.group(),
                e.series(),
                e.outcome(),
                e.firstDue(),
                e.firstRun(),
                e.finishedAt(),
                e.runMillis(),
                e.deliveries(),
                Arrays.toString(e.task()),
                e.taskCut(),
                Arrays.toString(e.result()),
                e.resultCut(),
                e.errors());
    }

    private static String sometimes(Random random, List<String> choices) {
        return random.nextBoolean() ? null : pick(random, choices);
    }
}
