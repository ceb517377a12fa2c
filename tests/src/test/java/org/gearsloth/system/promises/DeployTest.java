package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Promises 19 and 21: restarts of workers and daemons repeat no job that a worker still has. */
class DeployTest {
    private static final String HANDOVERS = Protocol.handovers("retryController");

    @TempDir
    Path dir;

    @Test
    void theWorkerAfterThreeRestartedOnesKeepsTheTaskAndItsPlace() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.policy(site, "'concurrency':1,'retry_delay':0.1");
            site.start("gearslothd");
            List<WorkerJob> jobs = new CopyOnWriteArrayList<>();
            GearmanWorker worker = holdingWorker(site, jobs);
            String id = site.delay("{'func_name':'f','payload':'long'}");
            site.delay("{'func_name':'f','payload':'next'}");
            for (int starts = 1; starts <= 3; starts++) {
                int expected = starts;
                Await.until("a worker to have the task", () -> jobs.size() == expected);
                GearmanWorker next = holdingWorker(site, jobs);
                Await.until("the next worker", () -> site.server().workers("f") == 2);
                worker.close(Duration.ZERO);
                worker = next;
            }
            Await.until("the fourth start", () -> jobs.size() == 4);
            Calls idle = site.worker("f");
            // The columns are the handle, the drops, and whether the job is kept from further workers.
            Await.until(
                    "the controller to count the drops",
                    () -> site.server().admin("show jobs").contains(jobs.get(3).handle() + "\t3\t1"));
            site.worker("later");
            site.await(site.delay("{'func_name':'later','after':1}"), "succeeded");
            assertThat(idle.size()).isZero();

            jobs.get(3).complete();

            assertThat(site.await(id, "succeeded").get("deliveries").getAsInt()).isOne();
        }
    }

    @Test
    void aSuccessorThatNeverTakesOverIsReplacedByAStandIn() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.start("gearslothd");
            Calls calls = site.worker("f", job -> {});
            String id = site.delay("{'func_name':'f'}");
            calls.await(1);
            Child successor = site.start("gearsloth-controller-retry");
            Await.until("the successor", () -> site.server().workers(HANDOVERS) == 2);

            successor.freeze();
            assertThat(daemon.terminate()).isZero();
            successor.kill();

            assertHeardWhileNoDaemonRuns(site, id, calls);
        }
    }

    @Test
    void aStandInStartsAfterAnUpgradeHasRemovedTheJars() throws IOException {
        Path bin = Files.createDirectories(dir.resolve("old/bin"));
        Path lib = Files.createDirectories(dir.resolve("old/lib"));
        for (String script : List.of("gearslothd", "launch.sh")) {
            Files.copy(Site.BIN.resolve(script), bin.resolve(script), StandardCopyOption.COPY_ATTRIBUTES);
        }
        List<Path> jars = new ArrayList<>();
        try (Stream<Path> built = Files.list(Site.ROOT.resolve("packaging/target/lib"))) {
            for (Path jar :
                    built.filter(file -> file.toString().endsWith(".jar")).toList()) {
                jars.add(Files.copy(jar, lib.resolve(jar.getFileName())));
            }
        }
        try (Site site = new Site(dir, Database.SQLITE)) {
            Child daemon = site.start(bin.resolve("gearslothd").toString());
            Calls calls = site.worker("f", job -> {});
            String id = site.delay("{'func_name':'f'}");
            calls.await(1);

            for (Path jar : jars) {
                Files.delete(jar);
            }
            assertThat(daemon.terminate()).isZero();

            assertHeardWhileNoDaemonRuns(site, id, calls);
        }
    }

    private static void assertHeardWhileNoDaemonRuns(Site site, String id, Calls calls) {
        Await.until("the stand-in to join the job", () -> OnceTest.isJoined(site, id));
        calls.await(1).job().complete("late");
        Await.until("the stand-in to end", () -> site.server().workers(HANDOVERS) == 0);

        site.start("gearslothd");
        assertThat(site.await(id, "succeeded").get("result").getAsString()).isEqualTo("late");
        assertThat(calls.size()).isOne();
    }

    /** A worker of {@code f} that takes one job, and leaves it to the test. */
    private static GearmanWorker holdingWorker(Site site, List<WorkerJob> jobs) {
        GearmanWorker worker = GearmanWorker.builder()
                .servers(List.of(site.server().address()))
                .build();
        site.own(() -> worker.close(Duration.ZERO));
        worker.register("f", jobs::add);
        return worker;
    }
}
