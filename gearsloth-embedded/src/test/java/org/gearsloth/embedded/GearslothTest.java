package org.gearsloth.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.gearsloth.client.Inbox;
import org.gearsloth.client.Scheduler;
import org.gearsloth.client.TaskInfo;
import org.gearsloth.client.TaskType;
import org.gearsloth.config.ConfigException;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.task.Task;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Proxy;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag(Servers.TAG)
@Timeout(180)
class GearslothTest {
    private static final TaskType<String, String> SHOUT = TaskType.of("shout", String.class, String.class);
    private static final int POOL_SIZE = 5;

    @AutoClose
    private final Gearmand gearmand = Gearmand.start();

    private final String server = gearmand.address().toString();

    @AutoClose
    private final HikariDataSource pool = new HikariDataSource();

    @TempDir
    Path dir;

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "mysql", "postgresql"})
    void runsWhatWasCommittedAndLeavesThePoolAsItWas(String database) throws SQLException {
        connect(database, 0);
        pool.setAutoCommit(false);
        List<String> before = sessions(database);
        Set<Thread> threads = threads();

        try (Gearsloth gearsloth = start();
                GearmanWorker worker = shouter()) {
            Scheduler scheduler = gearsloth.scheduler();
            try (Connection connection = pool.getConnection()) {
                Inbox.submit(connection, SHOUT.task("no").key("dropped").build());
                connection.rollback();
                Inbox.submit(
                        connection, SHOUT.task("'päivää' \\ 🦥").key("kept").build());
                connection.commit();
            }

            assertThat(scheduler.byKey("kept").await(Duration.ofMinutes(2)).flatMap(SHOUT::result))
                    .hasValue("'päivää' \\ 🦥!");
            assertThat(scheduler.byKey("dropped").info()).isEmpty();
        }

        Await.until("the connections", () -> pool.getHikariPoolMXBean().getActiveConnections() == 0);
        assertThat(sessions(database)).containsExactlyInAnyOrderElementsOf(before);
        Await.until("the threads", () -> threads.containsAll(threads()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"mysql", "postgresql"})
    void connectionsThatBreakGoBackToThePool(String database) {
        try (Proxy proxy = Proxy.to(port(database))) {
            connect(database, proxy.port());
            try (Gearsloth gearsloth = start();
                    Scheduler scheduler = Scheduler.connect(server);
                    GearmanWorker worker = shouter()) {
                for (int cuts = 0; cuts < 2; cuts++) {
                    proxy.cut();
                    String id = scheduler.submit(SHOUT.task("a").build());
                    assertThat(scheduler.byId(id).await(Duration.ofMinutes(1)).flatMap(SHOUT::result))
                            .hasValue("a!");
                }
            }
            Await.until("the connections", () -> pool.getHikariPoolMXBean().getActiveConnections() == 0);
        }
    }

    @Test
    void aLongJobIsKeptAliveAndTheLogIsTheApplications() {
        List<String> lines = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger("org.gearsloth");
        log.setFilter(entry -> !lines.add(entry.getLevel() + " " + entry.getMessage()));
        List<String> warnings = new ArrayList<>();
        try (Gearsloth gearsloth = Gearsloth.builder()
                        .servers(server)
                        .config("{\"dbopt\": {\"db_name\": \"in-memory\"}}")
                        .start();
                Scheduler scheduler = Scheduler.connect(server);
                GearmanWorker worker = GearmanWorker.builder().servers(server).build()) {
            worker.register("long", FunctionOptions.defaults().keepAlive(Duration.ofMillis(100)), job -> {
                // The work itself, which outlasts the task's timeout.
                Thread.sleep(3500);
                job.complete();
            });

            String id = scheduler
                    .withWarnings(warnings::add)
                    .submit(Task.builder("long")
                            .runnerRetryTimeout(Duration.ofSeconds(2))
                            .field("delay", "5")
                            .build());

            TaskInfo info = scheduler.byId(id).await(Duration.ofMinutes(1)).orElseThrow();
            assertThat(info.phase()).isEqualTo(TaskInfo.Phase.SUCCEEDED);
            assertThat(info.deliveries()).isEqualTo(1);
            assertThat(info.errors()).isEmpty();
            assertThat(warnings).singleElement().asString().contains("delay");
            assertThat(lines).anyMatch(line -> line.startsWith("WARNING") && line.contains(id));
        } finally {
            log.setFilter(null);
        }
    }

    @Test
    void whatCannotWorkIsRefusedWithTheCause() {
        pool.setJdbcUrl("jdbc:sqlite::memory:");
        assertThatThrownBy(this::start).isInstanceOf(ConfigException.class).hasMessageContaining("in memory");
        assertThatThrownBy(() -> Gearsloth.builder()
                        .servers(server)
                        .config("{\"runner\": ")
                        .start())
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("The configuration");
    }

    private Gearsloth start() {
        return Gearsloth.builder().dataSource(pool).servers(server).start();
    }

    private GearmanWorker shouter() {
        GearmanWorker worker = GearmanWorker.builder().servers(server).build();
        worker.register(SHOUT.function(), SHOUT.answering((text, job) -> text + "!"));
        return worker;
    }

    private static int port(String database) {
        return database.equals("mysql")
                ? MariaDb.shared().port()
                : Postgresql.shared().port();
    }

    private void connect(String database, int proxyPort) {
        pool.setMaximumPoolSize(POOL_SIZE);
        if (database.equals("sqlite")) {
            pool.setJdbcUrl("jdbc:sqlite:" + dir.resolve("shop.sqlite"));
            return;
        }
        String url = database.equals("mysql")
                ? "jdbc:mysql://127.0.0.1:%d/%s?user=root"
                        .formatted(port(database), MariaDb.shared().createDatabase())
                : Postgresql.shared().url(Postgresql.shared().createDatabase());
        pool.setJdbcUrl(proxyPort == 0 ? url : url.replace(":" + port(database) + "/", ":" + proxyPort + "/"));
    }

    /** Describes every connection of the pool. */
    private List<String> sessions(String database) throws SQLException {
        String query = switch (database) {
            case "mysql" ->
                "SELECT CONCAT_WS(' ', CONNECTION_ID(), @@autocommit, @@tx_isolation, @@sql_mode,"
                        + " @@time_zone, @@wait_timeout, @@innodb_lock_wait_timeout, @@sql_select_limit, @@completion_type)";
            case "postgresql" -> "SELECT pg_backend_pid() || current_setting('lock_timeout')";
            default -> "SELECT 1";
        };
        List<Connection> all = new ArrayList<>();
        List<String> sessions = new ArrayList<>();
        while (all.size() < POOL_SIZE) {
            Connection connection = pool.getConnection();
            all.add(connection);
            try (Statement statement = connection.createStatement();
                    ResultSet row = statement.executeQuery(query)) {
                row.next();
                sessions.add(
                        row.getString(1) + " " + connection.getAutoCommit() + " " + connection.getNetworkTimeout());
            }
        }
        for (Connection connection : all) {
            connection.close();
        }
        return sessions;
    }

    /** Those that would keep the application from ending. */
    private static Set<Thread> threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !thread.isDaemon())
                .collect(Collectors.toSet());
    }
}
