package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A lone gearslothd hands tasks and outcomes straight from role to role, which must not hide or lose any. */
class InProcessTest {
    private static final String DELIVERIES = Protocol.deliveries("retryController");

    @TempDir
    Path dir;

    @Test
    void aPolicyHoldsForTasksThatComeRightAfterItsCommand() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Calls calls = site.worker("f", job -> {});
            Child daemon = site.start("gearslothd");
            List<String> words = new ArrayList<>(List.of("policy", "f", "--concurrency", "1"));
            words.addAll(site.storeFlags());

            assertThat(site.launch(Map.of(), "gearsloth", words).awaitExit()).isZero();
            site.delay("{'func_name':'f'}");
            String second = site.delay("{'func_name':'f'}");

            calls.await(1);
            assertThat(site.await(second, "waiting").get("reason").getAsString())
                    .isEqualTo("limit");
            daemon.kill();
        }
    }

    @Test
    void aTaskThatLastsGetsAPlaceholderAndSurvivesARollingRestart() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            CompletableFuture<WorkerJob> job = new CompletableFuture<>();
            Calls calls = site.worker("f", job::complete);
            Child first = site.start("gearslothd");
            String id = site.delay("{'func_name':'f','runner_retry_count':1}");
            calls.await(1);
            Await.until("its placeholder", () -> site.server().running(DELIVERIES) == 1);

            site.start("gearslothd");
            assertThat(first.terminate()).isZero();
            job.join().complete("done");

            assertThat(site.await(id, "succeeded").get("result").getAsString()).isEqualTo("done");
            assertThat(calls.size()).isEqualTo(1);
            Await.until("no job left", () -> site.server().total(DELIVERIES) == 0);
        }
    }

    @ParameterizedTest
    @EnumSource
    void anOutcomeThatCannotBeCommittedOutlivesItsProcess(Database database) throws SQLException {
        try (Site site = new Site(dir, database)) {
            CompletableFuture<WorkerJob> job = new CompletableFuture<>();
            Calls calls = site.worker("f", job::complete);
            Child first = site.start("gearslothd");
            String id = site.delay("{'func_name':'f'}");
            calls.await(1);
            Await.until("its placeholder", () -> site.server().running(DELIVERIES) == 1);

            WriteLock lock = site.own(new WriteLock(site, database));
            job.join().complete("done");
            Await.until("the delivery's end", () -> site.server().total(DELIVERIES) == 0);
            assertThat(site.server().total(Protocol.REPORTS)).isPositive();
            first.kill();
            lock.close();
            site.start("gearslothd");

            assertThat(site.await(id, "succeeded").get("result").getAsString()).isEqualTo("done");
            assertThat(calls.size()).isEqualTo(1);
        }
    }
}
