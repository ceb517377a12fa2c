package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Scrape;
import org.gearsloth.system.Site;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the command shows of workflows, and does with them. */
class WorkflowCommandTest {
    private static final String ORDER = """
            {'func_name': 'order', 'gearsloth': {'key': 'order:42', 'deliveries': 1, 'steps': [
              {'func_name': 'charge'},
              [{'func_name': 'invoice'}, {'func_name': 'ship', 'gearsloth': {'steps': [{'func_name': 'stock'}]}}],
              {'func_name': 'mail'}]}}""";

    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void aFailedWorkflowIsNamedShownAndRetried(Stores store) {
        try (Site site = store.site(dir)) {
            Operator operator = new Operator(site);
            AtomicBoolean mended = new AtomicBoolean();
            Calls charge = site.worker("charge");
            site.worker("invoice");
            site.worker("mail");
            site.worker("stock", job -> {
                if (mended.get()) {
                    job.complete();
                } else {
                    job.raise("Sold out");
                }
            });
            site.start("gearslothd");
            String id = site.delay(ORDER);
            String other = site.delay("{'func_name': 'stock', 'runner_retry_count': 1}");
            site.await(id, "failed");
            site.await(other, "failed");

            assertThat(operator.faults())
                    .singleElement()
                    .asString()
                    .contains("workflow order |", "order:42", "Sold out", "gearsloth retry " + id);
            assertThat(operator.rows(0, "show", id).stream().map(row -> row.replaceAll("\\w{30,}", "ID")))
                    .contains("Steps 2 of 4 succeeded, 1 failed")
                    .endsWith(
                            "steps[0] charge succeeded ID -",
                            "steps[1][0] invoice succeeded ID -",
                            "steps[1][1] ship failed ID 0 of 1 succeeded, 1 failed",
                            "  steps[0] stock failed ID The worker raised an exception: Sold out",
                            "steps[2] mail not started - -");
            assertThat(operator.each("func_name", "list", "--workflow", id)).containsExactly("ship", "stock");
            assertThat(operator.exits(1, "list", "--workflow", other).err()).contains("is not a workflow");

            mended.set(true);
            operator.run("retry", "--workflow", id, "--yes");
            site.await(id, "succeeded");
            assertThat(charge.size()).isEqualTo(1);
            assertThat(site.await(other, "failed").has("continued_as")).isFalse();
            assertThat(operator.each("func_name", "history", "--workflow", id))
                    .containsExactlyInAnyOrder("charge", "invoice", "ship", "stock", "stock", "mail");
        }
    }

    @Test
    void aLargeWorkflowIsShownInPartAndItsStepsCanAllBeListedAndCancelled() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            site.ledger().setPaused("chunk", true);
            site.worker("last", job -> job.giveUp("No room"));
            String chunks = String.join(",", Collections.nCopies(600, "{'func_name':'chunk'}"));
            String part = "{'func_name':'part','gearsloth':{'steps':[[" + chunks + ",{'func_name':'last'}]]}}";
            site.start("gearslothd");
            String id = site.delay("{'func_name':'export','gearsloth':{'steps':[[" + part + "," + part + "]]}}");
            String other = site.delay("{'func_name':'chunk'}");
            Await.until(
                    "both failures",
                    () -> site.ledger()
                                    .history(HistoryQuery.all().ofFunction("last"), 9)
                                    .size()
                            == 2);

            List<String> shown = operator.rows(0, "show", id);
            assertThat(shown).hasSizeLessThan(130).contains("  (551 steps)");
            assertThat(shown)
                    .filteredOn(row -> row.startsWith("  steps[0][600] last failed"))
                    .hasSize(2);
            assertThat(operator.each("id", "list", "--workflow", id, "--all"))
                    .hasSize(1204)
                    .doesNotHaveDuplicates();
            assertThat(operator.run("cancel", "--workflow", id, "--function", "chunk", "--yes"))
                    .isEqualTo("Cancelled 1,200 tasks.\n");
            site.await(id, "failed");
            site.await(other, "waiting");
            List<String> cancelled = operator.each("id", "history", "--workflow", id, "--phase", "cancelled", "--all");
            assertThat(cancelled).hasSize(1200).doesNotHaveDuplicates();

            // Run again from its record, the step would be no part of the workflow.
            assertThat(operator.run("retry", cancelled.get(0)))
                    .contains("goes on with the steps that have not succeeded");
            site.await(id, "running");
        }
    }

    @Test
    void aRunningWorkflowNeedsNoWorkerAndShowsItsStepsProgress() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            int port = Ports.free();
            Calls calls = site.worker("dump", job -> job.sendStatus(40, 160));
            site.start("gearslothd", "--metrics=" + port);
            site.delay("{'func_name': 'backup', 'gearsloth': {'every': '1d', 'steps': [{'func_name': 'dump'}]}}");
            String step = calls.await(1).job().taskId().orElseThrow();
            Await.until("the progress", () -> site.await(step, "running").has("progress"));
            String run = site.await(step, "running").get("workflow").getAsString();

            assertThat(operator.faults("--late", "0")).isEmpty();
            Scrape.of(port).assertFiring(dir);
            assertThat(operator.rows(0, "show", step)).contains("Progress 40 of 160 (25%)", "Workflow " + run);
            assertThat(operator.rows(0, "show", run)).contains("steps[0] dump running " + step + " 40 of 160 (25%)");
        }
    }
}
