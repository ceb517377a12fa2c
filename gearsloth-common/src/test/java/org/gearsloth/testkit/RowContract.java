package org.gearsloth.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.gearsloth.testkit.SampleRows.LOOKALIKES;
import static org.gearsloth.testkit.SampleRows.assertRows;
import static org.gearsloth.testkit.SampleRows.change;
import static org.gearsloth.testkit.SampleRows.everything;
import static org.gearsloth.testkit.SampleRows.ids;
import static org.gearsloth.testkit.SampleRows.row;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.junit.jupiter.api.Test;

/** The part of {@link StoreContract} about giving back exactly what was written. */
interface RowContract {
    Store store();

    @Test
    default void keepsEveryFieldAtItsLimits() {
        long lastMillis = 253_402_300_799_999L;
        int most = Integer.MAX_VALUE;
        List<Row> rows = List.of(
                row(
                        "i".repeat(40),
                        "😀".repeat(128),
                        "€".repeat(85),
                        new Progress(State.RUNNING, true, lastMillis, lastMillis - 1, most, most, "€".repeat(1300))),
                row("j", "f", "k", new Progress(State.STAGED, false, 0, 0, 0, Progress.UNLIMITED, "")),
                // An inbox row that is no task has no function, and may be empty.
                new Row(
                        "k",
                        "",
                        null,
                        -62_167_219_200_000L,
                        0,
                        new byte[0],
                        new Progress(State.DISABLED, false, 1_700_000_000_123L, 1, 3, 0, "a\0b\r\n")));
        change(store(), tx -> tx.insert(rows));
        assertRows(store(), store().read(snapshot -> snapshot.find(ids(rows))), rows);
        assertRows(store(), everything(store()), rows);
    }

    @Test
    default void keepsTasksOfAnyBytesAndSizeThroughAnUpdate() {
        Random random = new Random(2);
        List<Row> rows = IntStream.of(1, 255, 8192, 8193, 65_536, 1 << 20, 10 << 20)
                .mapToObj(size -> {
                    byte[] task = new byte[size];
                    random.nextBytes(task);
                    return new Row("size" + size, "mail", null, 1, size, task, Progress.scheduled(1, 0));
                })
                .toList();
        change(store(), tx -> tx.insert(rows));
        // These rows may have come without their tasks, which the update must not erase.
        Progress later = Progress.scheduled(2, 0);
        change(
                store(),
                tx -> tx.update(tx.lockDue(null, 1, 10).stream()
                        .map(row -> row.with(later))
                        .toList()));
        List<Row> found = everything(store());
        assertRows(store(), found, rows.stream().map(row -> row.with(later)).toList());

        change(store(), tx -> tx.delete(ids(rows)));
        for (Row gone : found) {
            assertThat(store().read(snapshot -> snapshot.task(gone)).isPresent())
                    .isEqualTo(gone.task() != null);
        }
    }

    @Test
    default void comparesKeysByteForByte() {
        List<String> keys = Stream.concat(LOOKALIKES.stream(), Stream.of("mail\0", "mail\0a", "mail\0b"))
                .toList();
        List<Row> rows = keys.stream()
                .map(key -> row("id" + keys.indexOf(key), "f", key, Progress.scheduled(1, 0)))
                .toList();
        change(store(), tx -> tx.insert(rows));
        for (Row row : rows) {
            assertRows(store(), store().read(snapshot -> snapshot.findByKeys(List.of(row.key()))), List.of(row));
        }
        assertRows(store(), store().write(tx -> tx.findByKeys(List.of("MAIL", "mai", "id0"))), List.of());
    }

    @Test
    default void comparesIdsByteForByte() {
        List<String> ids = List.of("ab", "AB", "ab ", "ab.1", "ab.~", "ab/", "a_", "a%", "1", "01");
        Progress staged = Progress.scheduled(1, 0).withState(State.STAGED);
        change(store(), tx -> {
            tx.insert(ids.stream().map(id -> row(id, 1)).toList());
            tx.insert(List.of(row("ab.2", 1).with(staged)));
        });
        for (String id : ids) {
            assertThat(ids(store().read(snapshot -> snapshot.find(List.of(id, "unknown")))))
                    .containsExactly(id);
        }
        assertThat(startingWith("ab.")).containsExactlyInAnyOrder("ab.1", "ab.2", "ab.~");
        assertThat(startingWith("a_")).containsExactly("a_");
        assertThat(startingWith("a%")).containsExactly("a%");
        assertThat(startingWith("A")).containsExactly("AB");

        change(store(), tx -> tx.delete(List.of("ab", "1", "unknown")));
        assertThat(ids(everything(store()))).hasSize(ids.size() - 1).doesNotContain("ab", "1");
    }

    @Test
    default void takesBatchesOfThousands() {
        Random random = new Random(3);
        List<Row> rows = SampleRows.random(random, 2500);
        change(store(), tx -> tx.insert(rows));
        List<Row> changed =
                rows.stream().map(row -> row.with(SampleRows.progress(random))).toList();
        change(store(), tx -> {
            assertThat(tx.find(ids(rows))).hasSameSizeAs(rows);
            tx.update(changed);
        });
        assertRows(store(), everything(store()), changed);

        List<Row> keyed = changed.stream().filter(row -> row.key() != null).toList();
        assertRows(
                store(),
                store().write(tx -> tx.findByKeys(keyed.stream().map(Row::key).toList())),
                keyed);
        change(store(), tx -> tx.delete(ids(rows.subList(1, rows.size()))));
        assertRows(store(), everything(store()), changed.subList(0, 1));
    }

    @Test
    default void takesEmptyBatches() {
        change(store(), tx -> tx.insert(List.of(row("a", 1))));
        change(store(), tx -> {
            tx.insert(List.of());
            tx.update(List.of());
            tx.delete(List.of());
            assertThat(tx.find(List.of())).isEmpty();
            assertThat(tx.findByKeys(List.of())).isEmpty();
            assertThat(tx.upgradedId(1)).isEmpty();
        });
        assertRows(store(), everything(store()), List.of(row("a", 1)));
    }

    @Test
    default void neverHoldsAnIdOrAKeyTwice() {
        Progress progress = Progress.scheduled(1, 0);
        Row holder = row("a", "mail", "key", progress);
        change(store(), tx -> tx.insert(List.of(holder)));
        for (Row clash : List.of(row("a", "other", null, progress), row("b", "other", "key", progress))) {
            assertThatThrownBy(() -> change(store(), tx -> tx.insert(List.of(row("innocent", 1), clash))))
                    .isInstanceOfSatisfying(
                            StoreException.class, e -> assertThat(e.kind()).isNotEqualTo(StoreException.Kind.IN_DOUBT));
        }
        assertRows(store(), everything(store()), List.of(holder));
    }

    @Test
    default void freesAnIdAndAKeyWithinATransaction() {
        Progress progress = Progress.scheduled(1, 0);
        change(store(), tx -> tx.insert(List.of(row("a", "mail", "key", progress))));
        List<Row> next = List.of(row("a", "mail", null, progress), row("b", "mail", "key", progress));
        change(store(), tx -> {
            tx.delete(List.of("a"));
            tx.insert(next);
        });
        assertRows(store(), everything(store()), next);
        assertThat(ids(store().read(snapshot -> snapshot.findByKeys(List.of("key")))))
                .containsExactly("b");
    }

    @Test
    default void recordsPausedFunctionsByteForByte() {
        assertThat(store().read(Snapshot::paused)).isEmpty();
        List<String> functions = new ArrayList<>(LOOKALIKES);
        functions.add("😀".repeat(128));
        change(store(), tx -> functions.forEach(function -> tx.setPaused(function, true)));
        change(store(), tx -> {
            tx.setPaused("Mail", true);
            tx.setPaused("mail", false);
            tx.setPaused("never paused", false);
        });
        functions.remove("mail");
        assertThat(store().read(Snapshot::paused)).containsExactlyInAnyOrderElementsOf(functions);
    }

    private List<String> startingWith(String prefix) {
        return store().read(snapshot -> snapshot.idsStartingWith(prefix));
    }
}
