package org.gearsloth.system.promises;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Promise 22: limits hold when the job server loses or refuses jobs, and beside functions that have no worker. */
class LimitsTest {
    @TempDir
    Path dir;

    @Test
    void aTaskThatIsLostBeforeItStartsSpendsNoRate() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.policy(site, "'rate':'1/h'");
            site.start("gearslothd");
            String id = site.delay("{'func_name':'f'}");
            Await.until("its job", () -> site.server().total("f") == 1);

            site.server().restart();
            Calls calls = site.worker("f");

            Stored.awaitEjection(site, id);
            assertThat(calls.size()).isOne();
        }
    }

    @Test
    void aGroupKeepsItsOrderWhenTheJobServerRefusesJobs() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Stored.policy(site, "'group_concurrency':1");
            site.start("gearslothd");
            Calls calls = site.worker("f", job -> {});
            site.server().admin("maxqueue f 1");

            site.ask(
                    Functions.SUBMIT_MANY,
                    IntStream.range(0, 12)
                            .mapToObj(n -> "{'func_name':'f','payload':'%d:%d','gearsloth':{'group':'%1$d'}}"
                                    .formatted(n % 4, n / 4))
                            .collect(joining(",", "[", "]")));
            for (int n = 1; n <= 12; n++) {
                calls.await(n).job().complete();
            }

            site.awaitEmpty();
            for (String group : "0123".split("")) {
                assertThat(calls.texts())
                        .filteredOn(text -> text.startsWith(group))
                        .containsExactly(group + ":0", group + ":1", group + ":2");
            }
        }
    }

    /** The tasks without workers are more than a controller holds. */
    @Test
    void largeTasksWithoutWorkersLeaveRoomForAFunctionThatHasOne() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            for (int n = 0; n < 70; n++) {
                Stored.add(site, "{'func_name':'absent" + n + "','payload':'" + "x".repeat(1_000_000) + "'}");
            }
            site.start("gearslothd");
            Await.until(
                    "their first jobs",
                    () -> site.server()
                                    .admin("status")
                                    .lines()
                                    .filter(line -> line.startsWith("absent"))
                                    .count()
                            >= 20);
            Calls calls = site.worker("f");

            site.delay("{'func_name':'f','payload':'" + "x".repeat(5_000_000) + "'}");

            assertThat(calls.await(1).text()).hasSize(5_000_000);
        }
    }
}
