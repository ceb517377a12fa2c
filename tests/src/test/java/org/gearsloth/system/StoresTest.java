package org.gearsloth.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.gearman.Payload;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only whole processes show of the stores: kills, limits of the system, exit codes and logs. */
class StoresTest {
    private static final int OLD_TASKS = 40_000;

    @TempDir
    Path dir;

    @Test
    void anUpgradeThatIsKilledIsFinishedByTheNextDaemon() throws SQLException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            try (Connection old = DriverManager.getConnection("jdbc:sqlite:" + site.sqliteFile());
                    Statement statement = old.createStatement()) {
                statement.executeUpdate("""
                        CREATE TABLE DelayedTasks (id INTEGER PRIMARY KEY, at DATETIME, task BLOB, disabled BOOL);
                        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
                        INSERT INTO DelayedTasks SELECT i, '2999-01-01 00:00:00', '{"func_name":"f"}', 'FALSE' FROM n;
                        UPDATE DelayedTasks SET task = '{' WHERE id = 3000;
                        UPDATE DelayedTasks SET at = '2020-01-01 00:00:00' WHERE id IN (1, %<d)""".formatted(OLD_TASKS));
            }
            List<String> arguments =
                    List.of(site.storeFlags().get(1), site.server().address().toString());
            Child first = site.launch(Map.of(), "gearsloth-ejector", arguments);
            Await.until("the second batch", () -> first.err().contains("Row 3000 of Gearsloth 0.3 cannot be read"));
            first.kill();
            assertThat(first.out()).contains("upgrading from Gearsloth 0.3");
            Calls calls = site.worker("f");

            site.start("gearslothd");

            calls.await(2);
            site.ask(Functions.DONE, "{'id':2}");
            site.ask(Functions.DONE, "{'id':{'task_id':3,'db_id':'first'}}");
            Await.until("the ejections", () -> site.stored() == OLD_TASKS - 4);
            assertThat(calls.size()).isEqualTo(2);
        }
    }

    @Test
    void aTaskWhoseInjectorIsKilledBeforeTheSlaveHasItRunsOnlyOnceItIsConfirmed() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            MariaDb master = site.own(MariaDb.startMaster());
            MariaDb slave = site.own(master.startSlave());
            String database = master.createDatabase();
            Await.until("the slave", () -> slave.sql("SHOW DATABASES").contains(database));
            site.store("mysql", "{\"master\":" + master.dbopt(database) + ",\"slave\":" + slave.dbopt(database) + "}");
            site.start("gearslothd", "-rce");
            Child injector = site.start("gearsloth-injector");
            Calls calls = site.worker("f");
            slave.sql("STOP SLAVE");

            CompletableFuture<Payload> answer = site.submit(Functions.SUBMIT, "{'func_name':'f','payload':'once'}");
            Query staged = Query.all().inStates(State.STAGED);
            Await.until("the write", () -> !site.rows(staged, 1).isEmpty());
            injector.kill();
            slave.sql("START SLAVE");
            assertThat(answer).isNotDone();
            assertThat(calls.size()).isZero();
            // The job server hands the request to the next injector.
            site.start("gearsloth-injector");

            String id = answer.join().text();
            assertThat(calls.await(1).job().unique()).startsWith(id);
            site.awaitEmpty();
            assertThat(calls.texts()).containsExactly("once");
        }
    }

    @Test
    void aSqliteFileThatCannotGrowRefusesTasksUntilItCan() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.start("gearslothd");
            Calls calls = site.worker("f");
            limitFiles(daemon, "1000000:");

            String refusal =
                    site.refusal(Functions.SUBMIT, "{'func_name':'f','payload':'" + "x".repeat(2 << 20) + "'}");
            limitFiles(daemon, "unlimited:");
            site.delay("{'func_name':'f','payload':'" + "y".repeat(2 << 20) + "'}");

            assertThat(refusal).contains("not stored", "tasks.sqlite", "disk");
            calls.await(1);
            site.awaitEmpty();
            assertThat(calls.texts()).extracting(text -> text.charAt(0)).containsExactly('y');
        }
    }

    @Test
    void mysqlWarnsOfClocksAndOptionsAndExitsOnAWrongPasswordWithoutShowingIt() {
        try (Site site = new Site(dir, Database.MYSQL)) {
            MariaDb server = MariaDb.shared();
            String url = "jdbc:mysql://127.0.0.1:" + server.port() + "/" + server.createDatabase() + "?user=root";
            site.store(
                    "mysql", "{\"url\":\"" + url + "&sessionVariables=timestamp=1000000000\",\"pasword\":\"hunter2\"}");
            Child skewed = site.start("gearsloth-ejector", "-vv");
            Child refused = site.launch(
                    Map.of(),
                    "gearsloth-ejector",
                    List.of(
                            "-vv",
                            "--db=mysql",
                            "--dbopt={\"url\":\"" + url + "&password=hunter2\"}",
                            site.server().address().toString()));

            assertThat(refused.awaitExit()).isEqualTo(1);
            assertThat(refused.err()).contains("Access denied").doesNotContain("\tat ");
            assertThat(skewed.err()).containsOnlyOnce("clock is").contains("ahead of", "\"dbopt.pasword\"");
            assertThat(skewed.out() + skewed.err() + refused.out() + refused.err())
                    .doesNotContain("hunter2");
        }
    }

    private void limitFiles(Child process, String bytes) {
        Child prlimit = Child.run(dir, Map.of(), "prlimit", "--pid=" + process.pid(), "--fsize=" + bytes);
        assertThat(prlimit.awaitExit()).as("%s", prlimit).isZero();
    }
}
