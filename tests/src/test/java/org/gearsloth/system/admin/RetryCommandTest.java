package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A task that is retried by hand is the same task to whoever looks. */
class RetryCommandTest {
    private final AtomicBoolean mended = new AtomicBoolean();

    @TempDir
    Path dir;

    @Test
    void itIsShownAsRetriedAndItsOldIdLeadsToIt() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            Calls calls = start(site);
            String first = site.delay("{'func_name': 'report'}");
            site.await(first, "retrying");
            String second = operator.object("retry", first).get("id").getAsString();
            site.await(second, "retrying");

            assertThat(List.of(
                            operator.run("show", first),
                            operator.run("history"),
                            operator.exits(3, "cancel", first).err()))
                    .allSatisfy(text ->
                            assertThat(text).contains("retried as " + second).doesNotContain("cancelled"));

            mended.set(true);
            operator.run("retry", first);
            site.awaitEmpty();
            assertThat(calls.size()).isEqualTo(3);
        }
    }

    @Test
    void aSeriesIsAFaultUntilARetryOfItsRunHasSucceeded() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            Calls calls = start(site);
            site.delay(
                    "{'func_name': 'report', 'runner_retry_count': 1, 'gearsloth': {'key': 'nightly', 'every': '1d'}}");
            String run = calls.await(1).job().taskId().orElseThrow();
            site.await(run, "failed");

            String again = operator.object("retry", run).get("id").getAsString();
            site.await(again, "failed");
            assertThat(operator.faults())
                    .singleElement()
                    .asString()
                    .contains("series nightly", "No paper", "gearsloth retry " + again);

            mended.set(true);
            site.await(operator.object("retry", again).get("id").getAsString(), "succeeded");
            assertThat(operator.rows(0, "check")).allMatch(row -> row.startsWith("ok "));
        }
    }

    @Test
    void retryingManyLeavesOutATaskWhoseKeyHasSucceededSince() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Calls calls = start(site);
            String task = "{'func_name': 'report', 'payload': '%s', 'gearsloth': {'key': '%<s', 'deliveries': 1}}";
            String done = site.delay(task.formatted("done"));
            site.await(done, "failed");
            site.await(site.delay(task.formatted("open")), "failed");
            mended.set(true);
            site.await(site.delay(task.formatted("done")), "succeeded");

            Child retry = new Operator(site).exits(0, "retry", "--all", "--yes");
            assertThat(retry.out()).isEqualTo("Retried 1 task; left out 1 whose key has succeeded since.\n");
            assertThat(retry.err()).contains(done);
            assertThat(calls.await(4).text()).isEqualTo("open");
            assertThat(site.await(done, "failed").has("continued_as")).isFalse();
        }
    }

    private Calls start(Site site) {
        site.start("gearslothd");
        return site.worker("report", job -> {
            if (mended.get()) {
                job.complete();
            } else {
                job.raise("No paper");
            }
        });
    }
}
