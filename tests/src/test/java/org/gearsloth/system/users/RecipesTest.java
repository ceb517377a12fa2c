package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.SAME_THREAD;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.gearsloth.client.Scheduler;
import org.gearsloth.client.TaskStatus;
import org.gearsloth.store.Query;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.Task;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the code of docs/recipes.md as it is printed. The languages use the same keys, so they take turns. */
@Execution(SAME_THREAD)
class RecipesTest {
    private static final Page PAGE = Page.named("recipes.md");
    private static final String TRANSACTION = "Scheduling in a transaction";

    private static Site site;
    private static Scheduler scheduler;
    private static Calls calls;

    @BeforeAll
    static void start(@TempDir Path dir) {
        site = new Site(dir, Database.SQLITE);
        site.start("gearslothd");
        scheduler = site.own(Scheduler.connect(site.server().address().toString()));
        calls = site.worker("receipt");
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @ParameterizedTest
    @EnumSource
    void aReminderWaitsADayUnlessItIsCancelled(Language language) throws IOException {
        Supplier<Child> cancel = recipe(language, "Cancelling it");

        submitted(recipe(language, "A reminder that can be cancelled"), "remind:42", Duration.ofDays(1));
        assertWaiting("remind", "42");

        assertThat(succeeded(cancel)).containsIgnoringCase("scheduled");
        assertThat(site.stored()).isZero();
        assertThat(succeeded(cancel)).containsIgnoringCase("unknown");
    }

    @ParameterizedTest
    @EnumSource
    void aDebounceLeavesOnlyTheLastTask(Language language) throws IOException {
        Supplier<Child> edit = recipe(language, "A debounce");

        TaskStatus first = submitted(edit, "reindex:7", Duration.ofMinutes(5));
        TaskStatus second = submitted(edit, "reindex:7", Duration.ofMinutes(5));

        assertThat(second.id()).isNotEqualTo(first.id());
        assertWaiting("reindex", "7");
        scheduler.byId(second.id()).cancel();
    }

    @ParameterizedTest
    @EnumSource
    void aNightlyJobIsOneSeriesHoweverOftenItIsSubmitted(Language language) throws IOException {
        Supplier<Child> start = recipe(language, "A nightly job");
        succeeded(start);
        TaskStatus series = scheduler.byKey("nightly-report").status().orElseThrow();
        succeeded(start);

        assertThat(LocalTime.ofInstant(series.at().orElseThrow(), ZoneId.of("Europe/Helsinki")))
                .isEqualTo(LocalTime.of(2, 30));
        assertThat(scheduler.byKey("nightly-report").cancel().map(TaskStatus::id))
                .contains(series.id());
        assertThat(series.function()).isEqualTo("report");
        assertThat(site.stored()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aTaskIsCommittedOrRolledBackWithItsOrder(Language language) throws Exception {
        String url = "jdbc:sqlite:" + site.sqliteFile();
        Map<String, String> env = Map.of(
                "SQLITE_FILE", site.sqliteFile().toString(), "PDO_DSN", "sqlite:" + site.sqliteFile(), "JDBC_URL", url);

        assertTransaction(site, calls, url, program(language, PAGE.code(TRANSACTION, language.tag()), env, "sqlite"));
    }

    @ParameterizedTest
    @EnumSource(names = {"PHP", "JAVA"})
    void theTransactionIsTheSameOnMysql(Language language, @TempDir Path dir) throws Exception {
        MariaDb server = MariaDb.shared();
        String database = server.createDatabase();
        String url = "jdbc:mysql://127.0.0.1:%d/%s?user=root".formatted(server.port(), database);
        String dsn = "mysql:host=127.0.0.1;port=%d;dbname=%s;user=root".formatted(server.port(), database);
        Supplier<Child> order = program(
                language, PAGE.code(TRANSACTION, language.tag()), Map.of("PDO_DSN", dsn, "JDBC_URL", url), "mysql");

        try (Site mysql = new Site(dir, Database.SQLITE).store("mysql", server.dbopt(database))) {
            mysql.start("gearslothd");
            assertTransaction(mysql, mysql.worker("receipt"), url, order);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SH", "PHP"})
    void theSetupReportsARefusal(Language language) throws IOException {
        String request =
                language == Language.SH ? "ask submitJobDelayed '{}'" : "ask('submitJobDelayed', ['at' => 1]);";

        Child refused = program(language, request, Map.of()).get();

        assertThat(refused.awaitExit()).isEqualTo(language == Language.SH ? 1 : 255);
        assertThat(refused.out() + refused.err()).contains("A task needs \"func_name\"");
    }

    private static void assertTransaction(Site on, Calls receipts, String url, Supplier<Child> order)
            throws SQLException {
        try (Connection db = DriverManager.getConnection(url);
                Statement sql = db.createStatement()) {
            sql.execute("CREATE TABLE orders (id INTEGER PRIMARY KEY)");
            int before = receipts.size();
            succeeded(order);
            Child duplicate = order.get();
            assertThat(duplicate.awaitExit()).isNotZero();
            assertThat(duplicate.out() + duplicate.err()).containsAnyOf("UNIQUE", "Duplicate");

            // The inbox is read in order, so a row that the failure had left would be a task before this one is.
            sql.execute(
                    "INSERT INTO gearsloth_inbox (task) VALUES ('{\"func_name\":\"receipt\",\"payload\":\"end\"}')");
            Await.until("the last receipt", () -> receipts.texts().lastIndexOf("end") >= before);
            on.awaitEmpty();
            assertThat(receipts.texts().stream().skip(before)).containsExactlyInAnyOrder("42", "end");
            sql.execute("DROP TABLE orders");
        }
    }

    private static void assertWaiting(String function, String payload) {
        assertThat(site.rows(Query.all(), 10)).singleElement().satisfies(row -> {
            assertThat(row.function()).isEqualTo(function);
            assertThat(Task.parse(row.task()).field("payload")).contains(payload);
        });
    }

    private static TaskStatus submitted(Supplier<Child> recipe, String key, Duration delay) {
        Instant before = Instant.now();
        succeeded(recipe);
        TaskStatus status = scheduler.byKey(key).status().orElseThrow();
        assertThat(status.at().orElseThrow().minus(delay))
                .isBetween(before, Instant.now().plusMillis(1));
        return status;
    }

    private static String succeeded(Supplier<Child> recipe) {
        Child run = recipe.get();
        assertThat(run.awaitExit()).as("%s", run).isZero();
        assertThat(run.err()).isEmpty();
        return run.out();
    }

    private static Supplier<Child> recipe(Language language, String heading, String... jars) throws IOException {
        return program(language, PAGE.code(heading, language.tag()), Map.of(), jars);
    }

    private static Supplier<Child> program(Language language, String code, Map<String, String> more, String... jars)
            throws IOException {
        Map<String, String> env = new HashMap<>(more);
        env.putAll(Map.of("HOST", "127.0.0.1", "PORT", "" + site.server().port()));
        String classPath = Jdk.jars("gearsloth-common") + ":" + Jdk.jars(jars);
        return language.program(site.dir(), env, PAGE.code("Setup", language.tag()) + code, classPath);
    }
}
