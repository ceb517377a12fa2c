package org.gearsloth.system.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A built-in controller's own function, such as {@code retryController}, is open to other programs at both ends. */
class DirectCallTest {
    private static final String TASK = "{'id':%s,'func_name':'%s','runner_retry_timeout':1}";

    @TempDir
    Path dir;

    @Test
    void aControllerAloneRunsATaskAndReportsAsAStandaloneOneWould() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearsloth-controller-retry");
            Calls done = site.worker(Functions.DONE);
            Calls updates = site.worker(Functions.UPDATE);
            site.worker("good");
            site.worker("bad", job -> job.fail("no"));
            site.worker("hung", job -> {});

            site.ask("retryController", TASK.formatted("{'task_id':7}", "good"));
            assertThat(site.refusal("retryController", TASK.formatted("'b'", "bad")))
                    .endsWith("no");
            site.submit("retryController", TASK.formatted("'c'", "absent"));
            site.submit("retryController", TASK.formatted("'d'", "hung"));

            assertThat(done.await(1).text()).isEqualTo("{\"id\":{\"task_id\":7}}");
            for (String update : List.of(
                    "{'id':'b','error':'The job failed: no'}",
                    "{'id':'c','extend':1}",
                    "{'id':'d','error':'No result within runner_retry_timeout'}")) {
                Await.until(update, () -> updates.texts().contains(update.replace('\'', '"')));
            }
        }
    }

    @Test
    void aStandaloneControllerCanPassItsTasksOn() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd");
            site.worker("mine", job -> {
                site.submit("retryController", job.payload().text());
                job.complete();
            });
            site.worker("f", job -> job.complete("result"));

            String id = site.delay("{'func_name':'f','controller':'mine'}");

            assertThat(site.await(id, "succeeded").get("result").getAsString()).isEqualTo("result");
        }
    }

    @Test
    void aRunnerLeasesToAnotherProgramOfThatNameAndOffersAgainWhatThatDefers() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            site.start("gearslothd", "-ire");
            Calls other = site.worker("retryController");
            String id = site.delay("{'func_name':'f','runner_retry_count':1}");
            assertThat(other.await(1).json().get("id").getAsString()).isEqualTo(id);

            site.ask(Functions.UPDATE, "{'id':'" + id + "','defer':true}");

            assertThat(other.await(2).json().get("runner_retry_count").getAsInt())
                    .isOne();
            site.ask(Functions.DONE, other.await(2).text());
            assertThat(site.await(id, "succeeded").get("deliveries").getAsInt()).isOne();
        }
    }
}
