package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.store.Query;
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

/** Promise 1: an acknowledged task runs, whatever is killed. */
class AtLeastOnceTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void aTaskSurvivesAKillAtEveryStage(Database database) {
        try (Site site = new Site(dir, database)) {
            Child injector = site.start("gearsloth-injector");
            String id = site.delay("{'func_name':'f','runner_retry_timeout':1}");
            injector.kill();

            Child runner = site.start("gearsloth-runner");
            Child controller = site.start("gearsloth-controller-retry");
            Await.until("the worker's job", () -> site.server().total("f") == 1);
            runner.kill();
            controller.kill();
            site.server().restart();

            AtomicBoolean answering = new AtomicBoolean();
            Calls calls = site.worker("f", job -> {
                if (answering.get()) {
                    job.complete();
                }
            });
            Child daemon = site.start("gearslothd");
            calls.await(1);
            daemon.kill();
            site.server().restart();
            int unanswered = calls.size();

            answering.set(true);
            site.start("gearslothd");
            site.awaitEmpty();
            assertThat(calls.size()).isGreaterThan(unanswered);
            assertThat(calls.all()).allMatch(call -> call.job().unique().startsWith(id + ":"));
        }
    }

    @Test
    void theRunnerSendsWhatItMayHaveClaimed() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.add(site, "{'func_name':'f','controller':'mine','runner_retry_count':1,'payload':'only try'}");
            Calls calls = site.worker("mine");
            Mishaps.cue(site, Mishaps.DOUBT);

            Child runner = Mishaps.start(site, "-r");

            assertThat(calls.await(1).text()).contains("only try");
            Await.until("the warning", () -> runner.err().contains("No answer to COMMIT"));
        }
    }

    @Test
    void aControllerThatIgnoresFailuresCannotEjectATaskThatWasTakenBack() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.fill(site, 100, "'func_name':'swallow'");
            Child daemon = Mishaps.start(site);
            Await.until(
                    "a backlog",
                    () -> !site.rows(Query.live().whereParked(true), 1).isEmpty());

            assertThat(daemon.terminate()).isZero();

            assertThat(site.stored()).isEqualTo(100);
            assertThat(site.server().total(Functions.DONE) + site.server().total(Protocol.REPORTS))
                    .isZero();
        }
    }

    /** Every job that the roles submit meets a full queue, and each task has one delivery to spend. */
    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void anErrorFromTheJobServerCostsNoTaskAndNoDelivery(Database database) {
        try (Site site = new Site(dir, database)) {
            limitQueue(site, Protocol.deliveries("retryController"), 3);
            Stream.of("f", Protocol.REPORTS).forEach(function -> limitQueue(site, function, 1));
            // Idle workers widen the window past both limits.
            List<GearmanWorker> stuck = Stream.generate(() -> site.own(GearmanWorker.builder()
                            .servers(List.of(site.server().address()))
                            .build()))
                    .limit(4)
                    .toList();
            stuck.forEach(worker -> worker.register("f", job -> {}));
            Await.until("the workers", () -> site.server().workers("f") == 4);
            Stored.fill(site, 12, "'func_name':'f','runner_retry_count':1");

            // Apart, so that deliveries go through the job server.
            Child controller = site.start("gearsloth-controller-retry", "-vv");
            Child daemon = site.start("gearslothd", "-ire");
            Await.until("the runner's warning", () -> daemon.err().contains("QUEUE_ERROR"));
            Await.until(
                    "the controller's note",
                    () -> controller.out().contains("waits: The job server answered QUEUE_ERROR"));

            stuck.forEach(worker -> worker.close(Duration.ZERO));
            new RollCall(site, "f", 12).assertEachRunsOnce(site);
        }
    }

    private static void limitQueue(Site site, String function, int jobs) {
        // The server takes a limit only for a function that it knows.
        for (String command : List.of("create function " + function, "maxqueue " + function + " " + jobs)) {
            site.client().servers().get(0).admin(command, line -> {}).join();
        }
    }
}
