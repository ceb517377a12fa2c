package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.Payload;
import org.gearsloth.store.Progress;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Promise 4: without a crash or a failure, a task runs once. */
class OnceTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void twoOfEachRoleShareTheWork(Database database) {
        try (Site site = new Site(dir, database)) {
            site.start("gearslothd");
            site.start("gearslothd");
            RollCall worker = new RollCall(site, "f", 5000);

            Stored.fill(site, 5000, "'func_name':'f'");

            worker.assertEachRunsOnce(site);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void aTaskOutwaitsItsLeaseForItsFirstWorker(Database database) {
        try (Site site = new Site(dir, database)) {
            site.start("gearslothd");
            site.start("gearsloth-controller-retry");
            String id = site.delay("{'func_name':'f','payload':0,'runner_retry_timeout':3}");

            Await.until("a third timeout", () -> {
                Progress progress = Stored.progress(site, id);
                return progress.firstRun() > 0 && System.currentTimeMillis() > progress.firstRun() + 7000;
            });

            assertThat(Stored.progress(site, id).deliveries()).isOne();
            assertThat(site.server().total("f")).isOne();
            new RollCall(site, "f", 1).assertEachRunsOnce(site);
        }
    }

    @Test
    void noCopiesPileUpWhileNoControllerRuns() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            String id = Stored.add(site, "{'func_name':'f','controller':'mine','runner_retry_timeout':0.2}");
            site.start("gearsloth-runner");

            Await.until("five deliveries", () -> Stored.progress(site, id).deliveries() >= 5);

            assertThat(site.server().total("mine")).isOne();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void sigtermWithWorkInEveryStageLosesAndRepeatsNothing(Database database) {
        try (Site site = new Site(dir, database)) {
            Child daemon = site.start("gearslothd");
            Calls outlasting = site.worker("outlasting", job -> {});
            Calls finishing = site.worker("finishing", job -> {});
            RollCall stream = new RollCall(site, "f", 3000);
            Stream.of("outlasting", "finishing", "unserved")
                    .forEach(function -> site.delay("{'func_name':'" + function + "'}"));
            outlasting.await(1);
            finishing.await(1);
            Await.until("the queued call", () -> site.server().total("unserved") == 1);
            List<CompletableFuture<Payload>> submits = new ArrayList<>();

            submit(site, submits, 1000).get(0).join();
            submit(site, submits, 1000);
            daemon.signal("TERM");
            submit(site, submits, 1000);
            Await.until("the injector to stop", () -> site.server().workers(Functions.SUBMIT) == 0);
            finishing.await(1).job().complete();
            assertThat(daemon.awaitExit()).isZero();

            site.start("gearslothd");
            submits.forEach(CompletableFuture::join);
            // What was handed over goes first, so the new controller has it once a later task is through.
            Calls unserved = site.worker("unserved");
            site.worker("later");
            Stored.awaitEjection(site, site.delay("{'func_name':'later'}"));
            outlasting.await(1).job().complete();

            stream.assertEachRunsOnce(site);
            assertThat(List.of(outlasting, finishing, unserved))
                    .extracting(Calls::size)
                    .containsOnly(1);
        }
    }

    @Test
    void jobsThatEndWhileNoDaemonRunsAreHeard() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.start("gearslothd");
            Calls calls = site.worker("f", job -> {});
            String good = site.delay("{'func_name':'f'}");
            calls.await(1);
            String bad = site.delay("{'func_name':'f'}");
            calls.await(2);

            assertThat(daemon.terminate()).isZero();
            assertThat(daemon.out()).contains("to wait for their results");
            Await.until(
                    "the stand-in to join both jobs",
                    () -> site.server().running(Protocol.handovers("retryController")) == 2);
            Await.until("its signs of life", () -> Stream.of(good, bad).allMatch(id -> isJoined(site, id)));
            calls.await(1).job().complete("late");
            calls.await(2).job().fail("no");
            Await.until("the stand-in to end", () -> site.server().workers(Protocol.handovers("retryController")) == 0);

            site.start("gearslothd");
            assertThat(site.await(good, "succeeded").get("result").getAsString())
                    .isEqualTo("late");
            assertThat(site.await(bad, "retrying").get("last_error").getAsString())
                    .endsWith("no");
            assertThat(calls.size()).isEqualTo(2);
        }
    }

    /** Whether a controller has taken over a task's handover, and listens to its worker's job. */
    static boolean isJoined(Site site, String id) {
        return site.server()
                .admin("show unique jobs")
                .lines()
                .filter(unique -> unique.startsWith(id) && unique.contains("~"))
                .anyMatch(unique -> site.client().statusByUnique(unique).join().denominator() == Protocol.STARTED);
    }

    @Test
    void aShortLeaseOutlastsTheStopOfItsController() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd", "-ire");
            Child first = site.start("gearsloth-controller-retry");
            Calls outlasting = site.worker("outlasting", job -> {});
            site.delay("{'func_name':'outlasting'}");
            String id = site.delay("{'func_name':'f','runner_retry_timeout':4}");
            outlasting.await(1);
            Await.until("the queued call", () -> site.server().total("f") == 1);
            site.start("gearsloth-controller-retry");

            first.signal("TERM");
            assertThat(first.awaitExit()).isZero();

            assertThat(Stored.progress(site, id).deliveries()).isLessThanOrEqualTo(1);
            Calls calls = site.worker("f");
            Stored.awaitEjection(site, id);
            assertThat(calls.size()).isOne();
        }
    }

    @Test
    void aFunctionWithALineBreakInItsNameGetsItsLargeTasks() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd");
            AtomicInteger calls = new AtomicInteger();
            GearmanWorker worker = site.own(GearmanWorker.builder()
                    .servers(List.of(site.server().address()))
                    .build());
            worker.register("x\ny", job -> {
                calls.incrementAndGet();
                job.complete();
            });

            site.delay("{'func_name':'x\\ny','payload':'" + "x".repeat(100_000) + "'}");

            site.awaitEmpty();
            assertThat(calls).hasValue(1);
        }
    }

    private static List<CompletableFuture<Payload>> submit(
            Site site, List<CompletableFuture<Payload>> submits, int count) {
        for (int i = 0; i < count; i++) {
            String task = "{\"func_name\":\"f\",\"payload\":%d,\"after\":%de-3}".formatted(submits.size(), i % 300);
            submits.add(site.client().submit(Functions.SUBMIT, task).result());
        }
        return submits;
    }
}
