package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.store.Query;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each part that stops is one fault, and nothing else is blamed for it. */
class OutageTest {
    @TempDir
    Path dir;

    @Test
    void aFrozenWorkersQueuedTaskIsWaitingAndLate() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            String servers = "--servers={\"host\":\"127.0.0.1\",\"port\":"
                    + site.server().port() + "}";
            Child worker = site.launch(Map.of(), "gearsloth", List.of("work", "mail", servers, "--", "cat"));
            site.start("gearslothd");
            site.await(site.delay("{'func_name': 'mail'}"), "succeeded");
            Await.until("the worker to sleep", () -> site.server().total("mail") == 0);
            worker.freeze();
            String id = site.delay("{'func_name': 'mail'}");
            Await.until("the job", () -> site.server().total("mail") == 1);

            assertThat(operator.rows(0, "stats")).anyMatch(row -> row.startsWith("mail 0 1 0 0 0 1 "));
            assertThat(operator.each("id", "list", "--phase", "waiting")).containsExactly(id);
            assertThat(operator.each("id", "list", "--phase", "running")).isEmpty();
            assertThat(operator.faults("--late", "100ms"))
                    .singleElement()
                    .asString()
                    .contains("function mail", "no worker takes them");

            worker.thaw();
            site.await(id, "succeeded");
        }
    }

    @Test
    void aTaskThatAWorkerHasIsRunningThoughAnOlderOneIsQueued() {
        try (Site site = Stores.SQLITE.site(dir);
                GearmanWorker worker = GearmanWorker.builder()
                        .servers(List.of(site.server().address()))
                        .build()) {
            Operator operator = new Operator(site);
            site.start("gearslothd");
            String low = site.delay("{'func_name': 'mail', 'gearsloth': {'priority': 'low'}}");
            Await.until("the first job", () -> site.server().total("mail") == 1);
            String high = site.delay("{'func_name': 'mail', 'gearsloth': {'priority': 'high'}}");
            Await.until("the second job", () -> site.server().total("mail") == 2);
            CompletableFuture<WorkerJob> taken = new CompletableFuture<>();
            worker.register("mail", FunctionOptions.defaults().concurrency(1), taken::complete);
            assertThat(taken.join().taskId()).contains(high);

            Await.until(
                    "the controller to see the start",
                    () -> operator.each("id", "list", "--phase", "running").equals(List.of(high)));
            assertThat(operator.rows(0, "show", low)).contains("Phase waiting (backlog)");
            worker.close(Duration.ZERO);
        }
    }

    @Test
    void aDeadDaemonOrJobServerIsOneFaultAndItsIdleWorkersAreNotBusy() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            for (String function : List.of("mail", "sms", "report")) {
                site.worker(function);
            }
            Seed.store(site, Seed.many(3, "mail", -Seed.HOUR));
            Seed.store(site, Seed.many(3, "sms", -Seed.HOUR));
            Seed.store(
                    site, Seed.scheduled(Seed.task("report").putJson("gearsloth", "{\"every\":\"1d\"}"), -Seed.HOUR));

            assertThat(operator.faults())
                    .singleElement()
                    .asString()
                    .startsWith("gearslothd | No daemon")
                    .contains("7 tasks waiting");
            assertThat(operator.each("reason", "list")).containsOnly("outage");
            assertThat(operator.rows(0, "stats"))
                    .filteredOn(row -> row.endsWith(" outage -"))
                    .hasSize(3);

            site.server().close();
            assertThat(operator.faults()).singleElement().asString().startsWith("job server");
            assertThat(operator.each("reason", "list")).containsOnly("outage");
        }
    }

    @Test
    void aDeadRunnerIsBlamedForTheBacklogThatItLeaves() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.ledger().setPaused("mail", true);
            Seed.store(site, Seed.many(3, "mail", -Seed.HOUR));
            site.start("gearslothd", "-ice");
            Child runner = site.start("gearslothd", "-r");
            Await.until(
                    "the tasks to leave the timeline",
                    () -> site.rows(Query.live().whereParked(true), 9).size() == 3);
            runner.kill();
            site.ledger().setPaused("mail", false);
            site.worker("mail");

            assertThat(new Operator(site).faults())
                    .singleElement()
                    .asString()
                    .startsWith("runner |")
                    .contains("gearslothd -r");
        }
    }

    @Test
    void aDatabaseThatIsDownIsOneFault() {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.start("gearslothd");
            site.server().awaitWorkers(Functions.SUBMIT, Functions.DONE, "retryController");
            site.store("postgresql", "{\"host\":\"127.0.0.1\",\"port\":" + Ports.free() + "}");

            assertThat(new Operator(site).faults())
                    .singleElement()
                    .asString()
                    .contains("database postgresql", "Start the database");
        }
    }
}
