package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.gearsloth.store.Row;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SubmitTest {
    @TempDir
    Path dir;

    @Test
    void flagsBecomeATask() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            assertThat(operator.exits(1, "submit", "mail").err()).contains("nothing was stored", "has no injector");
            site.start("gearslothd", "-i");
            site.server().awaitWorkers(Functions.SUBMIT_MANY);

            long before = System.currentTimeMillis();
            String id = operator.run("submit", "mail", "Grüße", "--after", "1h90s", "--key", "k", "--deliveries", "3")
                    .strip();
            Row row = Seed.stored(site).get(0);
            assertThat(row.id()).isEqualTo(id);
            assertThat(row.key()).isEqualTo("k");
            assertThat(row.progress().remaining()).isEqualTo(3);
            assertThat(row.progress().due() - Seed.HOUR - 90_000).isBetween(before, System.currentTimeMillis() + 1);
            assertThat(new String(row.task(), UTF_8)).contains("\"payload\":\"Grüße\"");

            operator.run(
                    "submit", "mail", "--at", "2091-03-04T05:06:07Z", "--key", "k", "--replace", "--remember", "1d");
            assertThat(Seed.stored(site))
                    .extracting(stored -> Instant.ofEpochMilli(stored.progress().due()))
                    .containsExactly(Instant.parse("2091-03-04T05:06:07Z"));
            assertThat(new String(Seed.stored(site).get(0).task(), UTF_8)).contains("\"remember\":86400");

            operator.run("submit", "mail", "--after", "2d", "--key", "k", "--replace", "--max-wait", "1h");
            assertThat(Seed.stored(site).get(0).progress().due() - Seed.HOUR)
                    .isBetween(before, System.currentTimeMillis() + 1);
        }
    }

    @Test
    void saysWhenItRunsAndAsksAPersonAboutALikelyMistake() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            site.start("gearslothd", "-i");
            site.server().awaitWorkers(Functions.SUBMIT_MANY);

            assertThat(operator.answering("n", 5, "submit", "mail", "--at", "2001-02-03"))
                    .contains("warning: The time was read as", "2001-02-0");
            Files.writeString(
                    dir.resolve("tasks.json"),
                    "[{\"func_name\": \"a\"},\n{\"func_name\": \"a\", \"delay\": 5}]",
                    StandardCharsets.UTF_16);
            assertThat(operator.answering("n", 5, "submit", "--input", "tasks.json"))
                    .containsOnlyOnce("line 2, task 2: The field \"delay\"");
            assertThat(site.stored()).isZero();

            Map<String, String> tokyo = Map.of("TZ", "Asia/Tokyo");
            String flags = "submit report --key k --at 2091-03-04T05:00Z --overlap skip --group g --retry-delay 1m"
                    + " --expires 1h --backoff 3 --backoff-max PT1H --cron";
            String[] series = Stream.concat(Stream.of(flags.split(" ")), Stream.of("*/90 7 * * *"))
                    .toArray(String[]::new);
            assertThat(Operator.ended(0, operator.start(tokyo, series)).err())
                    .containsOnlyOnce("larger than its field")
                    .contains("2091-03-06 07:00:00 UTC = Tue 2091-03-06 16:00:00 Asia/Tokyo");
            assertThat(new String(Seed.stored(site).get(0).task(), UTF_8))
                    .contains("\"overlap\":\"skip\",\"group\":\"g\",\"retry_delay\":60,\"expires\":3600")
                    .contains("\"backoff\":{\"factor\":\"3\",\"max\":3600}");
            assertThat(Operator.ended(0, operator.start(tokyo, "submit", "report", "--key", "k", "--every", "1h"))
                            .err())
                    .contains("\"k\" was kept", "Runs next at Sun 2091-03-04 16:00:00 Asia/Tokyo");
        }
    }

    @Test
    void warnsOfAFailureHookThatMayNeverRun() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.start("gearslothd", "-i");
            site.server().awaitWorkers(Functions.SUBMIT_MANY);
            Files.writeString(dir.resolve("task.json"), """
                    {"func_name": "charge", "gearsloth": {"on_failure": {"func_name": "alert"}}}""");

            assertThat(new Operator(site)
                            .exits(0, "submit", "--input", "task.json")
                            .err())
                    .containsOnlyOnce("warning: \"on_failure\" may never run");
            assertThat(site.stored()).isEqualTo(1);
        }
    }

    @Test
    void waitPrintsTheResultAndExitsByTheOutcome() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            site.start("gearslothd");
            site.server().awaitWorkers(Functions.SUBMIT_MANY);
            site.worker("greet", job -> job.complete("Grüße,\t" + job.payload().text() + "\n"));
            site.worker("break", job -> job.fail("out of paper"));

            assertThat(operator.run("submit", "greet", "Ada", "--wait", "--after", "0.2"))
                    .isEqualTo("Grüße,\tAda\n");
            Child failed = operator.exits(1, "submit", "break", "--wait", "--deliveries", "1");
            assertThat(failed.err()).contains("ended as failed", "out of paper");
            assertThat(failed.out()).isEmpty();
            assertThat(operator.exits(1, "submit", "nobody", "--wait", "--expires", "1ms", "--json")
                            .out())
                    .contains("\"phase\":\"expired\"");
        }
    }

    @Test
    void waitFollowsATaskToItsNewId() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.worker(Functions.SUBMIT_MANY, job -> job.complete("[\"old\"]"));
            site.worker(
                    Functions.STATUS,
                    job -> job.complete(
                            job.payload().text().contains("old")
                                    ? "{\"phase\":\"cancelled\",\"continued_as\":\"new\"}"
                                    : "{\"phase\":\"succeeded\",\"result\":\"done\"}"));

            Child command = new Operator(site).exits(0, "submit", "f", "--wait");

            assertThat(command.out()).isEqualTo("done");
            assertThat(command.err()).contains("Task old goes on as task new");
        }
    }

    @Test
    void aFileIsStoredWholeOrNotAtAll() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            site.start("gearslothd", "-i");
            site.server().awaitWorkers(Functions.SUBMIT_MANY);
            String good = "{\"func_name\": \"mail\", \"after\": 3600}\r\n".repeat(2500);

            Files.writeString(dir.resolve("bad.jsonl"), good + "\n{\"after\": 1}\n");
            assertThat(operator.exits(1, "submit", "--input", "bad.jsonl").err())
                    .contains("line 2502", "func_name", "nothing was stored");
            assertThat(site.stored()).isZero();

            Files.writeString(dir.resolve("good.jsonl"), good);
            Child upload = operator.exits(0, "submit", "--input", "good.jsonl");
            assertThat(upload.err()).contains("Stored 2,500 tasks.");
            assertThat(upload.out().lines().sorted().toList())
                    .isEqualTo(Seed.stored(site).stream().map(Row::id).sorted().toList());
        }
    }

    @Test
    void aPipeIsStoredAsItComesWithProgressAndABadLineDividesIt() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.start("gearslothd", "-i");
            site.server().awaitWorkers(Functions.SUBMIT_MANY);
            Child upload = new Operator(site).start(Map.of(), "submit", "--input", "-");
            AtomicLong lines = new AtomicLong();
            Await.until("a line of progress", () -> {
                upload.write("{\"func_name\": \"mail\"}\n".getBytes(UTF_8));
                lines.incrementAndGet();
                return upload.err().matches("(?s)Stored [\\d,]+ tasks.*");
            });
            upload.write("oops\n{\"func_name\": \"mail\"}\n".getBytes(UTF_8));

            assertThat(Operator.ended(4, upload).err())
                    .contains("lines 1 to " + lines + " are stored", "nothing from line " + (lines.get() + 1) + " on");
            assertThat(site.stored()).isEqualTo(lines.get());
        }
    }
}
