package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Job servers as sites configure them. */
class JobServerSettingsTest {
    @TempDir
    Path dir;

    @Test
    void aQueueInMysqlTakesEveryReport() {
        MariaDb queue = MariaDb.shared();
        String[] flags = {
            "-q",
            "MySQL",
            "--mysql-host=127.0.0.1",
            "--mysql-port=" + queue.port(),
            "--mysql-user=root",
            "--mysql-db=" + queue.createDatabase()
        };
        try (Site site = new Site(dir, Database.SQLITE, flags)) {
            Stored.fill(site, 100, "'func_name':'f'");
            RollCall worker = new RollCall(site, "f", 100);
            site.start("gearslothd", "-irc");
            Await.until("reports in the queue", () -> site.server().total(Protocol.REPORTS) == 100);

            site.start("gearsloth-ejector");

            worker.assertEachRunsOnce(site);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--job-retries=1", "--worker-wakeup=1"})
    void aControllersStopDropsAndRepeatsNothing(String flag) {
        try (Site site = new Site(dir, Database.SQLITE, flag)) {
            site.start("gearslothd", "-ire");
            Child first = site.start("gearsloth-controller-retry");
            Calls running = site.worker("long", job -> {});
            String id = site.delay("{'func_name':'long'}");
            Stored.fill(site, 5, "'func_name':'f','runner_retry_count':1");
            running.await(1);
            Await.until("a queued job", () -> site.server().total("f") == 1);
            site.start("gearsloth-controller-retry");

            assertThat(first.terminate()).isZero();
            running.await(1).job().complete("whole");

            assertThat(site.await(id, "succeeded").get("result").getAsString()).isEqualTo("whole");
            new RollCall(site, "f", 5).assertEachRunsOnce(site);
            assertThat(running.size()).isOne();
        }
    }

    @Test
    void aNameThatLooksLikeAnErrorLiftsNoBound() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd");
            site.delay("{'func_name':'ERR first\\nERR second\\nx'}");
            Await.until("its job", () -> site.server().admin("status").contains("ERR second"));

            Stored.fill(site, 100, "'func_name':'f'");

            assertThat(site.await(site.delay("{'func_name':'f'}"), "waiting")
                            .get("reason")
                            .getAsString())
                    .isEqualTo("no_worker");
            Await.until(
                    "one job",
                    () -> site.client().servers().get(0).status().join().stream()
                            .anyMatch(row -> row.function().equals("f") && row.queued() == 1));
        }
    }
}
