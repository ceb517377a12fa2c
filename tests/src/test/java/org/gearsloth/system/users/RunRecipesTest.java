package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the recipes of docs/recipes.md on runs, limits and schedules. Each test has functions of its own. */
class RunRecipesTest {
    private static final Page PAGE = Page.named("recipes.md");

    private static Site site;

    @BeforeAll
    static void start(@TempDir Path dir) throws IOException {
        site = new Site(dir, Database.SQLITE);
        site.start("gearslothd");
        Files.writeString(
                dir.resolve("gearsloth.json"),
                "{\"dbopt\": %s, \"servers\": {\"host\": \"127.0.0.1\", \"port\": %d}}"
                        .formatted(site.dbopt(), site.server().port()));
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @Test
    void quickRetriesWaitASecondAndThenTwo() throws IOException {
        AtomicInteger tries = new AtomicInteger();
        Calls calls = site.worker("webhook", job -> {
            if (tries.incrementAndGet() < 3) {
                job.raise("503");
            } else {
                job.complete();
            }
        });

        JsonObject status = ended(run("sh", PAGE.code("Quick retries", "sh")));

        assertThat(status.get("phase").getAsString()).isEqualTo("succeeded");
        assertThat(calls.await(2).at() - calls.await(1).at()).isGreaterThanOrEqualTo(1000);
        assertThat(calls.await(3).at() - calls.await(2).at()).isGreaterThanOrEqualTo(1800);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sh", "php", "perl"})
    void aLongJobThatReportsProgressIsSentOnce(String language) throws IOException {
        String function = "transcode_" + language;
        site.own(start(language, PAGE.code("Reporting progress", language).replace("transcode", function)));
        site.server().awaitWorkers(function);

        JsonObject status = ended(run("sh", PAGE.code("A long job", "sh").replace("transcode", function)));

        assertThat(status.get("phase").getAsString()).isEqualTo("succeeded");
        assertThat(status.get("deliveries").getAsInt()).isEqualTo(1);
        assertThat(status.getAsJsonArray("errors")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sh", "php", "perl"})
    void aWorkerSnoozesAndGivesUp(String language) throws IOException {
        String function = "import_" + language;
        site.own(start(language, PAGE.code("Snoozing and giving up", language).replaceFirst("import", function)));
        Path file = site.dir().resolve(function);
        String task = "{'func_name': '" + function + "', 'payload': '" + file + "', 'runner_retry_count': 5}";
        Instant inAMinute = Instant.now().plusSeconds(59);

        String snoozed = site.delay(task);
        Await.until(
                "the snooze",
                () -> status("id", snoozed).get("phase").getAsString().equals("scheduled"));
        assertThat(Instant.parse(status("id", snoozed).get("at").getAsString())).isAfter(inAMinute);
        assertThat(status("id", snoozed).get("deliveries").getAsInt()).isZero();

        Files.writeString(file, "");
        JsonObject given = ended(site.delay(task));
        assertThat(given.get("phase").getAsString()).isEqualTo("failed");
        assertThat(given.get("deliveries").getAsInt()).isEqualTo(1);
        assertThat(given.get("last_error").getAsString()).endsWith("The file is empty");

        Files.writeString(file, "rows");
        assertThat(ended(site.delay(task)).get("result").getAsString()).startsWith("imported");
    }

    @Test
    void aPhpApplicationMovesFromBackgroundJobs() throws IOException {
        String submit = PAGE.code("From doBackground in PHP", "php");
        String id = run("php", submit);
        assertThat(run("php", submit)).isEqualTo(id);
        String application = """
                function thumbnail(array $task) {
                    if (!file_exists('photo')) throw new DomainException("No photo {$task['photo']}");
                    touch('scaling');
                    while (!file_exists('scaled')) usleep(20000);
                    return 'small';
                }
                """;
        Child worker = site.own(
                start("php", application + PAGE.code("A PHP worker that reports errors and stops in order", "php")));
        assertThat(site.await(id, "retrying").get("last_error").getAsString()).endsWith("DomainException: No photo 17");

        Files.createFile(site.dir().resolve("photo"));
        String second = run("php", submit.replace("photo-17", "again"));
        Await.until("the job", () -> Files.exists(site.dir().resolve("scaling")));
        worker.signal("TERM");
        Files.createFile(site.dir().resolve("scaled"));

        assertThat(worker.awaitExit()).as("%s", worker).isZero();
        assertThat(ended(second).get("result").getAsString()).isEqualTo("small");
    }

    @Test
    void phpGivesUpWhenNoInjectorAnswers() throws IOException {
        try (Child request = start("php", "ask('nobodyServesThis', [], 1);")) {
            assertThat(request.awaitExit()).isEqualTo(255);
            assertThat(request.out() + request.err()).contains("No answer from nobodyServesThis");
        }
    }

    @Test
    void aCodeThatNobodySendsIsReplacedAndExpires() throws IOException {
        String recipe = PAGE.code("A one-time code that expires", "sh");
        String first = run("sh", recipe);
        String second = run("sh", recipe.replace("\"5m\"", "\"1s\""));

        assertThat(ended(first).get("phase").getAsString()).isEqualTo("cancelled");
        assertThat(ended(second).get("phase").getAsString()).isEqualTo("expired");
    }

    @Test
    void aClientWaitsForTheResult() throws IOException {
        site.worker("quote", job -> job.complete("17.50"));

        assertThat(run("sh", PAGE.code("Waiting for a result", "sh"))).contains("\"result\":\"17.50\"");
        assertThat(run("php", PAGE.code("Waiting for a result", "php"))).isEqualTo("17.50");
    }

    @Test
    void aRateSpacesTheCalls() throws IOException {
        Calls calls = site.worker("geocode");
        run("sh", PAGE.code("A rate-limited API", "sh"));
        awaitPolicy("geocode");

        long start = System.currentTimeMillis();
        site.ask(
                Functions.SUBMIT_MANY,
                Collections.nCopies(21, "{'func_name': 'geocode'}").toString());

        assertThat(calls.await(21).at() - start).isGreaterThanOrEqualTo(1900);
    }

    @Test
    void aCustomersTasksRunInOrderAndHoldUpNoOther() throws IOException {
        List<String> recipe =
                PAGE.code("One at a time for each customer", "sh").lines().toList();
        Calls calls = site.worker("sync", job -> {});
        run("sh", recipe.get(0));
        awaitPolicy("sync");

        run("sh", String.join("\n", recipe.subList(1, recipe.size())));
        WorkerJob first = calls.await(1).job();
        site.delay("{'func_name': 'sync', 'payload': 'other', 'gearsloth': {'group': 'other'}}");
        calls.await(2).job().complete();
        first.complete();
        calls.await(3).job().complete();
        calls.await(4).job().complete();

        assertThat(calls.texts()).containsExactly("1", "other", "2", "3");
    }

    @Test
    void aCrontabBecomesSeriesThatOutlastADeploy() throws IOException {
        Files.writeString(site.dir().resolve("schedules.json"), PAGE.code("A crontab as a file", "json"));
        String deploy = PAGE.code("A crontab as a file", "sh");

        assertThat(run("sh", deploy)).endsWith("2 changes made; 0 unchanged.");
        JsonObject nightly = status("key", "nightly-sales");
        assertThat(run("sh", deploy)).isEqualTo("No changes made; 2 unchanged.");

        assertThat(status("key", "nightly-sales").get("id")).isEqualTo(nightly.get("id"));
        assertThat(LocalTime.ofInstant(Instant.parse(nightly.get("at").getAsString()), ZoneId.of("Europe/Helsinki")))
                .isIn(LocalTime.of(3, 30), LocalTime.of(4, 0), LocalTime.of(4, 30));
        assertTheCrontabsCommandsRun();
    }

    private static void assertTheCrontabsCommandsRun() throws IOException {
        Path dir = site.dir();
        script("report", "echo \"no $1 today\" >&2; exit 3");
        script("fetch-feeds", "echo run >>feeds; until [ -e fed ]; do sleep 0.05; done");
        try (Child workers = start("sh", "PATH=$PWD:$PATH\n" + PAGE.code("Running its commands", "sh"))) {
            site.ask(Functions.RESCHEDULE, "{'key': 'nightly-sales', 'after': 0}");
            site.ask(Functions.RESCHEDULE, "{'key': 'feeds', 'after': 0}");
            Await.until("the failure", () -> lastRun("nightly-sales").contains("no sales today"));
            Await.until("the first run", () -> Files.exists(dir.resolve("feeds")));

            site.ask(Functions.RESCHEDULE, "{'key': 'feeds', 'after': 0}");

            Await.until("a skipped run", () -> lastRun("feeds").contains("skipped"));
            assertThat(dir.resolve("feeds")).hasContent("run");
            assertThat(workers.err()).contains("no sales today");
        }
    }

    private static void script(String name, String code) throws IOException {
        Path file = Files.writeString(site.dir().resolve(name), "#!/bin/sh\n" + code + "\n");
        assertThat(file.toFile().setExecutable(true)).isTrue();
    }

    private static String lastRun(String series) {
        return String.valueOf(status("key", series).get("last"));
    }

    /** A daemon may take two seconds to hear of a policy. */
    private static void awaitPolicy(String function) {
        assertThat(site.ledger().policies().stored()).containsKey(function);
        ended(site.delay("{'func_name': 'nobody', 'gearsloth': {'expires': '2s'}}"));
    }

    private static JsonObject status(String field, String value) {
        return JsonParser.parseString(site.ask(Functions.STATUS, "{'" + field + "': '" + value + "'}"))
                .getAsJsonObject();
    }

    private static JsonObject ended(String id) {
        return JsonParser.parseString(site.ask(Functions.STATUS, "{'id': '" + id + "', 'wait': 50}"))
                .getAsJsonObject();
    }

    private static String run(String language, String code) throws IOException {
        try (Child program = start(language, code)) {
            assertThat(program.awaitExit()).as("%s", program).isZero();
            return program.out().strip();
        }
    }

    private static Child start(String language, String code) throws IOException {
        Map<String, String> env = new HashMap<>(Site.homeIn(site.dir()));
        env.putAll(Map.of(
                "HOST",
                "127.0.0.1",
                "PORT",
                "" + site.server().port(),
                "PATH",
                Site.BIN + ":" + System.getenv("PATH")));
        Path file = Files.createTempFile(site.dir(), "recipe", "." + language);
        Files.writeString(file, PAGE.code("Setup", language) + code);
        return Child.start(site.dir(), env, language, file.toString());
    }
}
