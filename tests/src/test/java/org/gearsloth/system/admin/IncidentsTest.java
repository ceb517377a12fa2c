package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Scrape;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Four things go wrong at once, beside a function that is well. Wherever an operator looks, each must be plain. */
class IncidentsTest {
    private final int port = Ports.free();

    @TempDir
    Path dir;

    @Test
    void eachIsPlainFromCheckFromAnAlertAndFromTheFirstScreen() {
        try (Site site = Stores.SQLITE.site(dir);
                Browser browser = new Browser()) {
            site.start("gearslothd", "--metrics=" + port);
            site.worker("mail");
            site.delay("{'func_name':'mail'}");
            Await.until("a success", () -> has("ended_last_hour{function=\"mail\",outcome=\"succeeded\"}", 1));
            browser.open(RunningDashboard.start(site, Map.of()).origin());
            browser.awaitText("#verdict", "Nothing is wrong");
            Scrape.of(port).assertFiring(dir);

            killWorker(site, "resize");
            failAlways(site, "charge");
            fallBehind(site, "export");
            missNightly(site, "report");

            List<String> faults = new Operator(site)
                    .exits(1, "check")
                    .out()
                    .lines()
                    .filter(line -> line.startsWith("FAULT"))
                    .map(line -> line.replaceAll(" +", " "))
                    .toList();
            assertThat(faults)
                    .satisfiesExactly(
                            line -> assertThat(line).contains("function charge Every try fails", "Card declined"),
                            line -> assertThat(line).contains("function export 3h behind"),
                            line -> assertThat(line).contains("function resize No worker, and 1 task due"),
                            line -> assertThat(line).contains("series nightly Its run of 3h ago expired"));

            Scrape.of(port)
                    .assertFiring(
                            dir,
                            "GearslothFailing charge",
                            "GearslothBacklog export",
                            "GearslothNoWorker resize",
                            "GearslothMissedRuns report");

            browser.awaitText("#findings", "nightly");
            browser.awaitText("#verdict", "4 problems");
            assertThat(browser.inSight("#findings .fault"))
                    .satisfiesExactly(
                            line -> assertThat(line).contains("charge Every try fails", "Card declined"),
                            line -> assertThat(line).contains("export 3h behind"),
                            line -> assertThat(line).contains("resize No worker"),
                            line -> assertThat(line).contains("nightly series Its run of 3h ago expired"));
            assertThat(browser.inSight("#functions tr"))
                    .satisfiesExactly(
                            line -> assertThat(line).startsWith("charge 1 – – – – 3 – – 100%"),
                            line -> assertThat(line)
                                    .startsWith("export workers busy 1")
                                    .contains(" 3 h "),
                            line -> assertThat(line).startsWith("resize no worker 0"),
                            line -> assertThat(line).startsWith("mail 1 – – – – – – 1 0%"),
                            line -> assertThat(line).startsWith("report"));
            browser.awaitText("#outcome-totals", "1 expired");
            assertThat(browser.inSight("#outcome-totals a")).containsExactly("1 succeeded", "0 failed", "1 expired");
            assertThat(browser.errors()).isEmpty();
        }
    }

    /** It dies with the function's only task in hand, so there is no backlog to give it away. */
    private void killWorker(Site site, String function) {
        GearmanWorker worker = GearmanWorker.builder()
                .servers(List.of(site.server().address()))
                .build();
        AtomicBoolean taken = new AtomicBoolean();
        try {
            worker.register(function, FunctionOptions.defaults(), job -> taken.set(true));
            site.delay("{'func_name':'" + function + "'}");
            Await.until("the worker to start", taken::get);
        } finally {
            worker.close(Duration.ZERO);
        }
        Await.until("its loss", () -> has("workers{function=\"" + function + "\"}", 0));
    }

    private void failAlways(Site site, String function) {
        site.worker(function, job -> job.raise("Card declined"));
        for (int i = 0; i < 3; i++) {
            site.delay("{'func_name':'" + function + "'}");
        }
        Await.until("the failures", () -> has("tasks{function=\"" + function + "\",phase=\"retrying\"}", 3));
    }

    private void fallBehind(Site site, String function) {
        Calls calls = site.worker(function, job -> {});
        Seed.store(site, Seed.many(200, function, -3 * Seed.HOUR));
        calls.await(1);
    }

    /** Its time passed while nothing ran, and it is of no use more than an hour late. */
    private void missNightly(Site site, String function) {
        site.worker(function);
        ZonedDateTime due = ZonedDateTime.now(ZoneOffset.UTC).minusHours(3);
        JsonBuilder options = new JsonBuilder()
                .put("key", "nightly")
                .put("cron", due.getMinute() + " " + due.getHour() + " * * *")
                .put("expires", "1h");
        Seed.store(site, Seed.scheduled(Seed.task(function).putJson("gearsloth", options.toString()), -3 * Seed.HOUR));
        Await.until("the miss", () -> has("ended_last_hour{function=\"" + function + "\",outcome=\"expired\"}", 1));
    }

    private boolean has(String metric, double value) {
        return Scrape.of(port).samples().getOrDefault("gearsloth_function_" + metric, -1.0) == value;
    }
}
