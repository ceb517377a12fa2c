package org.gearsloth.stores.sql.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Row;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.stores.sql.migration.Database;
import org.junit.jupiter.api.Test;

class LookupTest extends StoreCase {
    @Test
    void removesThePointersOfRowsThatWereDeletedUnread() {
        Store store = open("sqlite", fileOption());
        List<Entry> entries = IntStream.range(1000, 2200)
                .mapToObj(i ->
                        new Entry(row("id" + i), new Marks(Place.WAITING, Priority.LOW, null, i % 3 + 1, true, "")))
                .toList();
        store.write(transaction -> {
            transaction.queues().orElseThrow().insert(entries);
            return true;
        });
        store.write(transaction -> {
            transaction.delete(
                    transaction.find(List.of("id1000")).stream().map(Row::id).toList());
            return true;
        });
        assertThat(pointers(store)).isEqualTo(2 * 1199);
        sqlite("DELETE FROM DelayedTasks WHERE id NOT LIKE '%7'");

        List<Entry> expired =
                store.write(transaction -> transaction.queues().orElseThrow().lockExpired(9, 9999));

        assertThat(expired).hasSize(120);
        assertThat(pointers(store)).isEqualTo(1199 + 120);
        List<Entry> series =
                store.read(snapshot -> snapshot.queues().orElseThrow().series("", 999));
        assertThat(series).hasSize(120);
    }

    private static int pointers(Store store) {
        return ((Database) store)
                .inspect((sql, dialect) -> sql.query("SELECT COUNT(*) FROM " + dialect.lookup(), row -> row.getInt(1)))
                .get(0);
    }
}
