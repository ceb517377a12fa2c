package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckTest {
    @TempDir
    Path dir;

    @Test
    void followingItsAdviceMendsAnInstallation() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            Seed.store(
                    site, Seed.scheduled(Seed.task("mail"), -Seed.HOUR), Seed.scheduled(Seed.task("later"), Seed.HOUR));

            Map<String, String> advice = findings(operator.exits(1, "check", "--json"), "fault");
            assertThat(advice).containsOnlyKeys("gearslothd", "function mail");
            assertThat(advice.get("function mail")).contains("Start a worker");
            assertThat(advice.get("gearslothd")).contains("gearslothd");

            site.start("gearslothd", "-ie");
            site.server().awaitWorkers(Functions.SUBMIT, Functions.DONE);
            assertThat(findings(operator.exits(1, "check", "--json"), "fault").get("runner, controller"))
                    .contains("gearslothd -rc");

            site.worker("mail");
            site.start("gearslothd", "-rc");
            site.server().awaitWorkers(Functions.SUBMIT);
            Await.until("the due task to run", () -> site.stored() == 1);
            assertThat(operator.run("check").lines()).hasSize(7).allMatch(line -> line.startsWith("ok "));
        }
    }

    @Test
    void itSeesQueuesThatTheStoreHidesAndOnlyNotesAPause() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.ledger().setPaused("held", true);
            site.worker("served");
            site.start("gearslothd");
            site.delay("{'func_name': 'held'}");
            site.delay("{'func_name': 'once', 'runner_retry_count': 1}");
            site.delay("{'func_name': 'served', 'controller': 'myController'}");
            Await.until(
                    "two queued jobs",
                    () -> site.server().total("once") + site.server().total("myController") == 2);

            Child check = new Operator(site).exits(1, "check", "--json");
            assertThat(findings(check, "fault")).containsOnlyKeys("function once");
            assertThat(findings(check, "note")).containsOnlyKeys("function held", "function myController");
        }
    }

    @Test
    void fourIncidentsAreEachPlain() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.worker("broken", job -> job.raise("Disk full"));
            site.worker("slow", job -> {});
            site.worker("fine");
            site.ledger().setPolicy("slow", Policy.parse(Json.parse("{\"concurrency\":1}".getBytes(UTF_8))));
            Seed.store(site, Seed.many(3, "dead", -Seed.HOUR / 4));
            Seed.store(site, Seed.many(5, "slow", -Seed.HOUR));
            Seed.store(
                    site,
                    Seed.scheduled(
                            Seed.task("report").putJson("gearsloth", "{\"key\":\"nightly\",\"every\":\"1d\"}"),
                            -5 * Seed.HOUR));
            site.start("gearslothd");
            site.delay("{'func_name': 'fine'}");
            String id = site.delay(
                    "{'func_name': 'broken', 'gearsloth': {'retry_delay': '50ms', 'backoff': {'factor': 8}}}");
            Await.until(
                    "three failures",
                    () -> site.ask(Functions.STATUS, "{'id':'" + id + "'}").split("Disk full", -1).length > 4);
            Operator operator = new Operator(site);

            assertThat(operator.exits(1, "check")
                            .out()
                            .lines()
                            .filter(line -> line.startsWith("FAULT"))
                            .map(line -> line.replaceAll(" +", " ")))
                    .satisfiesExactly(
                            line -> assertThat(line).contains("function broken Every try fails", "Disk full"),
                            line -> assertThat(line)
                                    .containsPattern(
                                            "function dead No worker, and 3 tasks due; the oldest for 1[5-9]m"),
                            line -> assertThat(line).contains("function report No worker"),
                            line -> assertThat(line)
                                    .containsPattern(
                                            "function slow 6.m behind, with 4 tasks waiting for its limit: concurrency 1 of 1"),
                            line -> assertThat(line).endsWith("series nightly Missed its run of 5h ago"));
            assertThat(findings(operator.exits(1, "check", "--late", "2h", "--json"), "ok"))
                    .containsKey("function slow");
            assertThat(operator.run("stats").lines())
                    .anyMatch(line -> line.matches("slow +0 +4 +1 +0 +0 +1 +6.m +limit +concurrency 1 of 1"));
            // Those that were sent, and wait in the job server, are as old as the others.
            assertThat(operator.each("func_name", "list", "--until", "-10m", "--function", "dead"))
                    .hasSize(3);
        }
    }

    @Test
    void aSeriesIsAFaultOnlyUntilItRecovers() {
        try (Site site = Stores.SQLITE.site(dir)) {
            AtomicBoolean mended = new AtomicBoolean();
            site.worker("report", job -> {
                if (mended.get()) {
                    job.complete("12 pages");
                } else {
                    job.raise("No paper");
                }
            });
            site.start("gearslothd");
            site.delay(
                    "{'func_name': 'report', 'runner_retry_count': 1, 'gearsloth': {'key': 'nightly', 'every': '1d'}}");
            Supplier<String> status = () -> site.ask(Functions.STATUS, "{'key':'nightly'}");
            Await.until("the failure", () -> status.get().contains("\"phase\":\"failed\""));
            Operator operator = new Operator(site);
            assertThat(operator.exits(1, "check").out())
                    .containsPattern("FAULT +series nightly +Its run of .* failed: .*No paper");

            mended.set(true);
            site.ask(Functions.RESCHEDULE, "{'key': 'nightly', 'after': 0}");
            Await.until("the success", () -> status.get().contains("12 pages"));

            assertThat(operator.run("check")).doesNotContain("series nightly");
            assertThat(operator.run("show", "--key", "nightly"))
                    .contains("succeeded at", "12 pages", "2 times")
                    .doesNotContain("No paper", "left");
            assertThat(operator.run("series")).containsPattern("nightly +report +every 1d +\\S+ \\(in .*succeeded");
        }
    }

    @Test
    void eachDatabaseAndJobServerIsTestedByItself() {
        try (Site site = Stores.SQLITE.site(dir)) {
            int dead = Ports.free();
            String mysql = "{\"host\":\"127.0.0.1\",\"port\":" + dead + ",\"password\":\"open-sesame\"}";
            String servers = "[{\"host\":\"127.0.0.1\",\"port\":%d},{\"host\":\"127.0.0.1\",\"port\":%d}]"
                    .formatted(site.server().port(), dead);
            site.store("composite", Stores.composite(site.dbopt(), mysql));

            Child check = new Operator(site).exits(1, "check", "--json", "--servers", servers);
            assertThat(findings(check, "ok"))
                    .containsKeys("database a", "job server " + site.server().address());
            assertThat(findings(check, "fault").get("database b")).contains("Start the database");
            assertThat(findings(check, "fault").get("job server 127.0.0.1:" + dead))
                    .contains("Start gearmand");
            assertThat(check.out() + check.err()).doesNotContain("open-sesame");
        }
    }

    @Test
    void aBrokenConfigurationIsAFault() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            Files.writeString(dir.resolve("gearsloth.json"), "{\n  \"db\" \"mysql\"}");
            assertThat(new Operator(site).exits(1, "check").out())
                    .contains("FAULT  configuration", "gearsloth.json", "-> Correct it");
        }
    }

    /** The advice on each subject that has this status. */
    private static Map<String, String> findings(Child check, String status) {
        return JsonParser.parseString(check.out()).getAsJsonArray().asList().stream()
                .map(JsonElement::getAsJsonObject)
                .filter(finding -> finding.get("status").getAsString().equals(status))
                .collect(Collectors.toMap(
                        finding -> finding.get("subject").getAsString(),
                        finding -> finding.get("advice").toString()));
    }
}
