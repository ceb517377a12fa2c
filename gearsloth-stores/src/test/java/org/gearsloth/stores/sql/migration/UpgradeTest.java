package org.gearsloth.stores.sql.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag(Servers.TAG)
class UpgradeTest extends StoreCase {
    private static final String NOON = "'2020-06-01 12:00:00'";
    private static final long NOON_MILLIS =
            Instant.parse("2020-06-01T12:00:00Z").toEpochMilli();
    private static final String PLAIN = "'{\"func_name\":\"f\"}'";
    /** More than two batches. */
    private static final int MANY = 4500;

    private String db;
    private String dbopt;
    private String database;

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "mysql"})
    void keepsDueTimesRetriesAndTheDisabledState(String kind) {
        String task = "{\"func_name\":\"mail\",\"payload\":\"hyvää yötä €\",\"after\":9,\"runner_retry_count\":\"2\"}";
        old(kind);
        live("7, " + NOON + ", '" + task + "'");
        live("8, '2999-01-01 00:00:01', '{\"func_name\":\"f\",\"at\":\"2001-01-01\",\"runner_retry_count\":-3}'");
        disabled("9, " + NOON + ", '{\"func_name\":\"f\",\"runner_retry_count\":1}'");

        Store store = checked();

        assertThat(old(store, 7).progress()).isEqualTo(Progress.scheduled(NOON_MILLIS, 2));
        assertThat(old(store, 7).function()).isEqualTo("mail");
        assertThat(old(store, 7).task()).asString(UTF_8).isEqualTo(task);
        assertThat(old(store, 8).progress())
                .isEqualTo(
                        Progress.scheduled(Instant.parse("2999-01-01T00:00:01Z").toEpochMilli(), 0));
        assertThat(old(store, 9).progress()).isEqualTo(new Progress(State.DISABLED, false, NOON_MILLIS, 0, 0, 0, null));
        assertThat(ids(store)).hasSize(3).allMatch(id -> id.matches("[^.]{1,40}") && !id.matches("\\d+"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "mysql"})
    void disablesWhatCannotBeReadWithTheReason(String kind) {
        old(kind);
        live("1, " + NOON + ", '{\"func_name\":'");
        live("2, " + NOON + ", NULL");
        live("3, NULL, " + PLAIN);
        live("4, '0000-00-00 00:00:00', " + PLAIN);
        live("5, " + NOON + ", '{\"payload\":1}'");
        live("6, " + NOON + ", " + PLAIN);

        Store store = checked();

        for (int number = 1; number <= 5; number++) {
            assertThat(old(store, number).progress().state()).isEqualTo(State.DISABLED);
            assertThat(old(store, number).progress().lastError()).startsWith("Row " + number + " of Gearsloth 0.3");
        }
        assertThat(old(store, 1).task()).asString(UTF_8).isEqualTo("{\"func_name\":");
        assertThat(old(store, 3).progress().lastError()).contains("no due time");
        assertThat(old(store, 5).progress().lastError()).contains("func_name");
        assertThat(old(store, 6).progress().state()).isEqualTo(State.SCHEDULED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "mysql"})
    void anOldIdEjectsItsTaskForGood(String kind) {
        old(kind);
        many(2);
        delete(checked(), 1);

        Store restarted = checked();

        assertThat(ids(restarted)).containsExactly(old(restarted, 2).id());
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "mysql"})
    void processesThatStartTogetherCopyEachTaskOnce(String kind) {
        old(kind);
        many(MANY);

        List<CompletableFuture<Integer>> starts = IntStream.range(0, 4)
                .mapToObj(i -> open(db, dbopt))
                .map(store -> inBackground(() -> {
                    Await.until("the upgrade", () -> isUp(store));
                    return ids(store).size();
                }))
                .toList();

        assertThat(starts).extracting(CompletableFuture::join).containsOnly(MANY);
    }

    @Test
    void goesOnFromWhereItWasInterrupted() {
        old("sqlite");
        many(MANY);
        // Computing this row fails, which stops the copy in its second batch.
        sqlite("ALTER TABLE DelayedTasks RENAME COLUMN at TO real_at;"
                + "ALTER TABLE DelayedTasks ADD COLUMN trap INTEGER; UPDATE DelayedTasks SET trap = 1 << 63 WHERE id = 3000;"
                + "ALTER TABLE DelayedTasks ADD COLUMN at AS (CASE WHEN abs(trap) THEN 0 ELSE real_at END)");
        assertThat(assertFails(BROKEN, open(db, dbopt))).contains("upgrade", "overflow");
        Store visitor = own(adapter(db).open(options(dbopt), false));
        assertThat(assertFails(BROKEN, visitor)).contains("upgrades it");

        // What was copied is not read again.
        sqlite("UPDATE DelayedTasks_0_3 SET trap = NULL; DELETE FROM DelayedTasks_0_3 WHERE id < 100");

        assertThat(ids(checked())).hasSize(MANY);
    }

    @Test
    void goesOnAfterOnlyOneTableWasRenamed() {
        old("mysql");
        live("1, " + NOON + ", " + PLAIN);
        disabled("2, " + NOON + ", " + PLAIN);
        sql("RENAME TABLE gearsloth TO gearsloth_0_3");

        assertThat(ids(checked())).hasSize(2);
        assertThat(sql("SELECT id FROM gearsloth_0_3 UNION ALL SELECT id FROM gearsloth_disabled_0_3"))
                .isEqualTo("1\n2");
    }

    @Test
    void anIdInBothTablesMeansTheLiveTask() {
        old("mysql");
        live("1, " + NOON + ", " + PLAIN);
        disabled("1, " + NOON + ", " + PLAIN);
        Store store = checked();

        delete(store, 1);

        assertThat(rows(store)).extracting(row -> row.progress().state()).containsExactly(State.DISABLED);
    }

    @Test
    void upgradesTheNamedTableAloneAndKeepsOnlyTheStartOfAHugeTask() {
        old("sqlite");
        live("1, " + NOON + ", " + PLAIN);
        sqlite("CREATE TABLE Jobs AS SELECT * FROM DelayedTasks;" + "INSERT INTO Jobs VALUES (9223372036854775807, "
                + NOON + ", zeroblob(17000000), 'FALSE')");

        Store jobs = open(db, with(dbopt, "'table_name':'jobs'"));
        check(jobs);

        assertThat(ids(jobs)).hasSize(2).allMatch(id -> id.length() <= 40);
        assertThat(old(jobs, Long.MAX_VALUE).progress().lastError()).contains("17000000 bytes");
        sqlite("SELECT disabled FROM jobs_0_3; SELECT disabled FROM DelayedTasks");
        assertThat(old(checked(), 1).id()).isNotIn(ids(jobs));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "mysql"})
    void refusesANewerFormat(String kind) {
        old(kind);
        checked();
        sql("UPDATE " + (database == null ? "DelayedTasks" : "gearsloth")
                + "_meta SET value = '4' WHERE name = 'format'");

        assertThat(assertFails(BROKEN, open(db, dbopt))).contains("format 4", "upgrade Gearsloth");
    }

    private void old(String kind) {
        db = kind;
        if (kind.equals("sqlite")) {
            dbopt = fileOption();
            sql("CREATE TABLE DelayedTasks (id INTEGER PRIMARY KEY, at DATETIME, task BLOB, disabled BOOL)");
        } else {
            database = MariaDb.shared().createDatabase();
            dbopt = MariaDb.shared().dbopt(database);
            String columns = "id INT AUTO_INCREMENT PRIMARY KEY, at DATETIME, task TEXT CHARACTER SET latin1";
            sql("CREATE TABLE gearsloth (" + columns + ", state ENUM('added', 'enabled'));"
                    + "CREATE TABLE gearsloth_disabled (" + columns + ")");
        }
    }

    private void live(String... rows) {
        String table = database == null ? "DelayedTasks" : "gearsloth";
        String ending = database == null ? ", 'FALSE')" : ", 'added')";
        sql("INSERT INTO " + table + " VALUES "
                + List.of(rows).stream().map(row -> "(" + row + ending).collect(Collectors.joining(",")));
    }

    private void many(int count) {
        live(IntStream.rangeClosed(1, count)
                .mapToObj(number -> number + ", " + NOON + ", " + PLAIN)
                .toArray(String[]::new));
    }

    private void disabled(String row) {
        sql(
                database == null
                        ? "INSERT INTO DelayedTasks VALUES (" + row + ", 'TRUE')"
                        : "INSERT INTO gearsloth_disabled VALUES (" + row + ")");
    }

    private String sql(String statements) {
        if (database != null) {
            return MariaDb.shared().sql("USE " + database + "; " + statements);
        }
        sqlite(statements);
        return "";
    }

    private Store checked() {
        Store store = open(db, dbopt);
        check(store);
        return store;
    }

    private static Row old(Store store, long number) {
        return find(store, store.read(snapshot -> snapshot.upgradedId(number)).orElseThrow())
                .orElseThrow();
    }

    private static void delete(Store store, long number) {
        store.write(transaction -> {
            transaction.delete(List.of(transaction.upgradedId(number).orElseThrow()));
            return true;
        });
    }
}
