package org.gearsloth.stores.sql.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.History.Retention;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What the SQL stores promise of history beyond the contract. */
@Timeout(60)
class SqlHistoryTest extends StoreCase {
    private static final long PLENTY = 1L << 50;

    @Test
    void aNewSqliteFileGivesItsSpaceBack() throws IOException {
        Store store = open("sqlite", fileOption());
        write(store, history -> history.add(records("f", 0, 400, 50_000)));
        store.close();
        assertThat(Files.size(file())).isGreaterThan(20_000_000);

        store = open("sqlite", fileOption());
        prune(store, new Retention(PLENTY, 10, PLENTY), 1000);
        assertThat(ids(store, "f")).hasSize(10);
        store.close();
        assertThat(Files.size(file())).isLessThan(6_000_000);
    }

    @Test
    @Tag(Servers.TAG)
    void aFunctionWhoseRecordsHaveAgedLeavesNoRowInAnyTable() {
        MariaDb server = MariaDb.shared();
        String database = server.createDatabase();
        Store store = open("mysql", server.dbopt(database));
        write(store, history -> history.add(records("f", 0, 20, 1)));
        inBackground(() -> write(store, history -> history.add(records("f", 10, 20, 1))))
                .join();
        String rows = "USE " + database + "; SELECT COUNT(*) FROM gearsloth_history;"
                + " SELECT COUNT(*) FROM gearsloth_history_tags;"
                + " SELECT COUNT(*) FROM gearsloth_history_counts WHERE func = 'f'";
        assertThat(server.sql(rows).lines()).containsExactly("30", "60", "4");

        prune(store, new Retention(1, PLENTY, PLENTY), 2 * History.COUNTED_MILLIS);
        assertThat(server.sql(rows).lines()).containsExactly("0", "0", "0");
    }

    @Test
    void pruningByRowsMovesTheTimeFromWhichAPartitionIsRead() throws SQLException {
        Store store = open("sqlite", fileOption());
        write(store, history -> history.add(records("f", 0, 10, 1)));
        write(store, history -> history.add(records("f", 60_000, 10, 1)));

        prune(store, new Retention(PLENTY, 5, PLENTY), 70_000);

        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file());
                Statement statement = connection.createStatement();
                ResultSet row =
                        statement.executeQuery("SELECT MIN(oldest) FROM DelayedTasks_history_counts WHERE span = -1")) {
            assertThat(row.getLong(1)).isEqualTo(60_005);
        }
    }

    @Test
    void recordsThatWereDeletedByHandCostNoOtherFunctionItsOwn() {
        Store store = open("sqlite", fileOption());
        write(store, history -> history.add(records("erased", 0, 100, 1)));
        write(store, history -> history.add(records("kept", 0, 10, 1)));
        sqlite("DELETE FROM DelayedTasks_history WHERE func = 'erased'");

        prune(store, new Retention(PLENTY, 10, PLENTY), 1000);
        assertThat(ids(store, "kept")).hasSize(10);
    }

    @Test
    @Tag(Servers.TAG)
    void anOpenTransactionThatHasAddedRecordsHoldsUpNeitherAnotherNorPruning() {
        Store store = open("mysql", MariaDb.freshDbopt());
        write(store, history -> history.add(records("f", 0, 10, 1)));
        CompletableFuture<Boolean> added = new CompletableFuture<>();
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        CompletableFuture<Boolean> slow = inBackground(() -> write(store, history -> {
            history.add(records("f", 10, 10, 1));
            added.complete(true);
            released.join();
        }));
        added.join();

        try {
            write(store, history -> history.add(records("f", 20, 10, 1)));
            prune(store, new Retention(PLENTY, 15, PLENTY), 1000);
        } finally {
            released.complete(true);
        }
        slow.join();
        assertThat(ids(store, "f")).hasSize(25);
    }

    private static List<Ended> records(String function, int from, int count, int taskBytes) {
        return IntStream.range(from, from + count)
                .mapToObj(i -> new Ended(
                        function + i,
                        function,
                        "key" + i,
                        null,
                        null,
                        Ended.Outcome.SUCCEEDED,
                        0,
                        0,
                        i,
                        0,
                        1,
                        new byte[taskBytes],
                        false,
                        null,
                        false,
                        ""))
                .toList();
    }

    private static List<String> ids(Store store, String function) {
        return read(store, history -> history.list(HistoryQuery.all().ofFunction(function), 1000)).stream()
                .map(Ended::id)
                .toList();
    }

    private static void prune(Store store, Retention retention, long now) {
        while (read(store, history -> history.needsPruning(retention, now))) {
            write(store, history -> history.prune(retention, now, 100));
        }
    }

    private static <T> T read(Store store, Function<History, T> work) {
        return store.read(snapshot -> work.apply(snapshot.history().orElseThrow()));
    }

    private static boolean write(Store store, Consumer<History> work) {
        return store.write(transaction -> {
            work.accept(transaction.history().orElseThrow());
            return true;
        });
    }
}
