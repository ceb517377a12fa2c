package org.gearsloth.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.gearsloth.engine.runtime.StallNotice;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsTest {
    private static final Path GRAFANA = Site.ROOT.resolve("docs/examples/grafana.json");

    private final int port = Ports.free();

    @TempDir
    Path dir;

    @Test
    void metricsCountWhatHappenedAndSuitPrometheus() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd", "--metrics=" + port);
            site.worker("good");
            site.worker("bad", job -> job.fail("no"));
            site.delay("{'func_name':'good'}");
            site.delay("{'func_name':'good'}");
            site.delay("{'func_name':'bad','runner_retry_count':1}");
            site.delay("{'func_name':'good','after':3600}");
            site.refusal(Functions.SUBMIT, "{}");

            Map<String, Double> expected = Map.of(
                    "gearsloth_tasks_accepted_total", 4.0,
                    "gearsloth_tasks_refused_total", 1.0,
                    "gearsloth_tasks_sent_total", 3.0,
                    "gearsloth_tasks_completed_total", 2.0,
                    "gearsloth_tasks_failed_total", 1.0,
                    "gearsloth_tasks_disabled_total", 1.0,
                    "gearsloth_lateness_seconds_count", 3.0,
                    "gearsloth_stored_tasks{state=\"scheduled\"}", 1.0,
                    "gearsloth_stored_tasks{state=\"running\"}", 0.0,
                    "gearsloth_stored_tasks{state=\"disabled\"}", 1.0);
            awaitMetrics(expected);
            awaitMetrics(Map.of(
                    "gearsloth_function_deliveries_total{function=\"good\",outcome=\"succeeded\"}", 2.0,
                    "gearsloth_function_deliveries_total{function=\"good\",outcome=\"failed\"}", 0.0,
                    "gearsloth_function_deliveries_total{function=\"bad\",outcome=\"failed\"}", 1.0,
                    "gearsloth_function_run_seconds_count{function=\"good\"}", 2.0,
                    "gearsloth_function_tasks{function=\"good\",phase=\"scheduled\"}", 1.0,
                    "gearsloth_function_tasks{function=\"bad\",phase=\"failed\"}", 1.0,
                    "gearsloth_function_ended_last_hour{function=\"good\",outcome=\"succeeded\"}", 2.0,
                    "gearsloth_function_workers{function=\"good\"}", 1.0));
            assertThat(metrics())
                    .containsEntry(
                            "gearsloth_job_server_up{server=\"" + site.server().address() + "\"}", 1.0)
                    .containsEntry("gearsloth_database_up{database=\"sqlite\"}", 1.0)
                    .containsKey("gearsloth_commit_seconds_count{role=\"injector\"}");

            String text = get("/metrics").body();
            Child lint = Child.run(dir, Map.of(), text.getBytes(UTF_8), "promtool", "check", "metrics");
            assertThat(lint.awaitExit()).as("%s", lint).isZero();
            assertThat(Pattern.compile("gearsloth_\\w+")
                            .matcher(Files.readString(Scrape.ALERTS))
                            .results()
                            .map(MatchResult::group))
                    .isNotEmpty()
                    .allMatch(name -> text.contains("\n" + name));
            assertThat(grafanaQueries()).hasSizeGreaterThan(10);
            new Scrape(text).assertAnswers(dir, grafanaQueries());
        }
    }

    @Test
    void aStuckFunctionAndAFailingOneShowInMetricsAlertsAndTheLog() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.start("gearslothd", "--metrics=" + port);
            AtomicBoolean mended = new AtomicBoolean();
            site.worker("good");
            site.worker("bad", job -> {
                if (mended.get()) {
                    job.complete();
                } else {
                    job.raise("No such\nmailbox");
                }
            });
            site.ledger().setPaused("paused", true);
            for (String function : List.of("good", "bad", "stuck", "paused")) {
                String task = "{'func_name':'" + function + "'}";
                site.ask(Functions.SUBMIT_MANY, Collections.nCopies(20, task).toString());
            }

            String oldest = "gearsloth_function_oldest_waiting_seconds{function=\"stuck\"}";
            Await.until("the backlog to age", () -> metrics().getOrDefault(oldest, 0.0) > 2);
            // A function without a worker is sent one task, once.
            awaitMetrics(Map.of(
                    "gearsloth_tasks_sent_total", 41.0,
                    "gearsloth_overdue_tasks", 19.0,
                    "gearsloth_function_tasks{function=\"bad\",phase=\"retrying\"}", 20.0));
            Scrape.of(port).assertFiring(dir, "GearslothNoWorker stuck", "GearslothFailing bad");
            assertThat(daemon.err()).hasLineCount(1).contains("Function bad failed on task", "No such\\nmailbox");

            mended.set(true);
            site.delay("{'func_name':'bad'}");
            Await.until("the recovery", () -> daemon.out().contains("Function bad has recovered, after 20 failures"));
        }
    }

    @Test
    void aRunnerThatCannotWriteShowsInTheLogTheHealthTheAlertsAndCheck() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.start("gearslothd", "--metrics=" + port);
            Calls calls = site.worker("f");
            sqlite(
                    site,
                    "CREATE TRIGGER frozen BEFORE UPDATE ON DelayedTasks BEGIN SELECT RAISE(ABORT, 'frozen'); END");
            site.delay("{'func_name':'f','after':0.2}");

            awaitHealth(503, "The runner cannot make progress");
            assertThat(get("/healthz").body()).contains("frozen");
            new Scrape(get("/metrics").body()).assertAnswers(dir, List.of("ALERTS{alertname=\"GearslothStalled\"}"));
            Await.until("the notice", () -> site.server().admin("status").contains(StallNotice.PREFIX));
            assertThat(check(site).out()).contains("The runner cannot make progress", "frozen");

            sqlite(site, "DROP TRIGGER frozen");
            calls.await(1);
            awaitHealth(200, "ok");
            Await.until("the recovery", () -> daemon.out().contains("The runner makes progress again"));
            assertThat(daemon.err()).containsOnlyOnce("The runner cannot make progress");
            Await.until("check to pass", () -> check(site).awaitExit() == 0);
        }
    }

    private void sqlite(Site site, String statement) {
        Child shell = Child.run(
                dir,
                Map.of(),
                "sqlite3",
                "-cmd",
                ".timeout 10000",
                site.sqliteFile().toString(),
                statement);
        assertThat(shell.awaitExit()).as("%s", shell).isZero();
    }

    private static Child check(Site site) {
        List<String> words = new ArrayList<>(List.of(
                "check",
                "--servers={\"host\":\"127.0.0.1\",\"port\":" + site.server().port() + "}"));
        words.addAll(site.storeFlags());
        Child check = site.launch(Map.of(), "gearsloth", words);
        check.awaitExit();
        return check;
    }

    @Test
    void theAlertRulesAreValid() {
        Child check = Child.run(dir, Map.of(), "promtool", "check", "rules", Scrape.ALERTS.toString());

        assertThat(check.awaitExit()).as("%s", check).isZero();
    }

    @Test
    void theBacklogLeavesOutPausedFunctions() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearsloth-injector", "--metrics=127.0.0.1:" + port);
            site.ledger().setPaused("paused", true);
            site.delay("{'func_name':'paused'}");
            site.delay("{'func_name':'f'}");
            site.delay("{'func_name':'f','after':3600}");

            Await.until("an overdue task", () -> metrics().getOrDefault("gearsloth_oldest_overdue_seconds", 0.0) > 0.2);
            assertThat(metrics()).containsEntry("gearsloth_overdue_tasks", 1.0);
        }
    }

    @Test
    void healthFollowsTheJobServerAndTheDatabaseOfAnIdleRole() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            MariaDb database = site.own(MariaDb.start());
            site.store("mysql", database.dbopt(database.createDatabase()));
            site.start("gearsloth-ejector", "--metrics=" + port);
            awaitHealth(200, "ok");

            site.server().kill();
            awaitHealth(503, "job server " + site.server().address());
            site.server().restart();
            awaitHealth(200, "ok");

            database.freeze();
            awaitHealth(503, "No database");
            database.kill();
            awaitHealth(503, ":" + database.port());
            assertThat(metrics())
                    .containsEntry("gearsloth_database_up{database=\"mysql\"}", 0.0)
                    .doesNotContainKey("gearsloth_overdue_tasks");
            database.restart();
            awaitHealth(200, "ok");
        }
    }

    @Test
    void aControllerIsHealthyWithoutADatabaseAndATakenPortIsAnError() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearsloth-controller-retry", "--metrics=" + port);
            awaitHealth(200, "ok");
            assertThat(get("/").statusCode()).isEqualTo(404);

            Child second = site.launch(
                    Map.of(),
                    "gearsloth-controller-retry",
                    List.of("--metrics=" + port, site.server().address().toString()));
            assertThat(second.awaitExit()).isEqualTo(1);
            assertThat(second.err())
                    .contains("Cannot serve metrics on localhost:" + port)
                    .hasLineCount(1);
        }
    }

    private void awaitHealth(int status, String text) {
        Await.until("/healthz to say " + status + " " + text, () -> {
            HttpResponse<String> health = get("/healthz");
            return health.statusCode() == status && health.body().contains(text);
        });
    }

    private void awaitMetrics(Map<String, Double> expected) {
        Await.until("the figures " + expected, () -> metrics().entrySet().containsAll(expected.entrySet()));
    }

    private Map<String, Double> metrics() {
        return Scrape.of(port).samples();
    }

    private HttpResponse<String> get(String path) {
        return Scrape.get(port, path);
    }

    private static List<String> grafanaQueries() throws IOException {
        return JsonParser.parseString(Files.readString(GRAFANA))
                .getAsJsonObject()
                .getAsJsonArray("panels")
                .asList()
                .stream()
                .flatMap(panel -> panel.getAsJsonObject().getAsJsonArray("targets").asList().stream())
                .map(target -> target.getAsJsonObject().get("expr").getAsString())
                .map(query -> query.replace("$function", ".*").replace("$__rate_interval", "5m"))
                .toList();
    }
}
