package org.gearsloth.stores.mysql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.stores.sql.migration.Database;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The server locks what it reads, so a plan that sorts a queue is not only slow: it hides the queue from other runners. */
@Tag(Servers.TAG)
class MysqlLocksTest extends StoreCase {
    private static final int ROWS = 1000;

    @Test
    void aClaimReadsAndLocksOnlyTheFrontOfItsQueue() {
        String dbopt = MariaDb.shared().dbopt(MariaDb.shared().createDatabase());
        Store store = open("mysql", with(dbopt, "'connectionLimit':1"));
        Store rival = open("mysql", dbopt);
        List<Entry> entries = new ArrayList<>();
        for (Place place : Place.values()) {
            Marks marks = new Marks(place, Priority.NORMAL, "g", place == Place.HELD ? 1 : 0, false, "");
            for (int i = 0; i < ROWS; i++) {
                entries.add(new Entry(row(place + "." + i), marks));
            }
        }
        run(store, queues -> {
            queues.insert(entries);
            return entries;
        });
        List<Function<Queues, List<Entry>>> claims = List.of(
                queues -> queues.lockTimeline(0, 9, Set.of(), 5),
                queues -> queues.lockTimeline(0, 9, Set.of(new Lane("other", Priority.NORMAL, null)), 5),
                queues -> queues.lockWaiting("f", Priority.NORMAL, 9, 5),
                queues -> queues.lockHeld("f", Map.of("g", 5)),
                queues -> queues.lockExpired(9, 5));

        long before = rowsRead(store);
        for (Function<Queues, List<Entry>> claim : claims) {
            run(store, queues -> {
                List<Entry> first = claim.apply(queues);
                assertThat(first).hasSize(5);
                assertThat(run(rival, claim).stream().map(Entry::id))
                        .hasSize(5)
                        .doesNotContainAnyElementsOf(
                                first.stream().map(Entry::id).toList());
                return first;
            });
        }
        assertThat(run(store, queues -> queues.sent(9, queues.sent(9, null, 5).get(4), 5)))
                .hasSize(5);

        assertThat(rowsRead(store) - before).isBetween(1L, ROWS / 4L);
    }

    private static List<Entry> run(Store store, Function<Queues, List<Entry>> work) {
        return store.write(transaction -> work.apply(transaction.queues().orElseThrow()));
    }

    private static long rowsRead(Store store) {
        return ((Database) store)
                .inspect((sql, dialect) ->
                        sql.query("SHOW SESSION STATUS LIKE 'Handler_read_next'", row -> row.getLong(2)))
                .get(0);
    }
}
