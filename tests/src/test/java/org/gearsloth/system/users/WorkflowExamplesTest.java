package org.gearsloth.system.users;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Runs the examples that docs/workflows.md opens with. They share one shell, so they take turns. */
@Execution(ExecutionMode.SAME_THREAD)
class WorkflowExamplesTest {
    private static final Page PAGE = Page.named("workflows.md");

    private static Site site;
    private static UserShell shell;

    @BeforeAll
    static void start(@TempDir Path dir) throws IOException {
        site = new Site(dir, Database.SQLITE);
        shell = new UserShell(site);
        shell.startDaemon();
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    @Test
    void anOrderIsMailedOnceOrElseRefunded() throws IOException {
        Calls charges = site.worker("charge");
        site.worker("invoice", job -> job.complete("INV-7"));
        site.worker("stock", job -> {
            if (job.payload().text().equals("42")) {
                job.complete("reserved");
            } else {
                job.giveUp("Sold out");
            }
        });
        Calls mails = site.worker("mail");
        Calls refunds = site.worker("refund");
        String order = PAGE.code("An order pipeline", "sh");

        String answer = shell.run(order);
        assertThat(answer).contains("\"warnings\":[]");
        assertThat(shell.awaitKey("order:42")).contains("\"phase\":\"succeeded\"");
        assertThat(shell.run(order)).isEqualTo(answer);

        shell.run(order.replace("42", "43"));
        assertThat(shell.awaitKey("order:43")).contains("\"phase\":\"failed\"", "Step stock", "Sold out");
        refunds.await(1);

        assertThat(charges.texts()).containsExactly("42", "43");
        assertThat(mails.texts()).containsExactly("[\"INV-7\",\"reserved\"]");
        assertThat(refunds.texts()).containsExactly("43");
    }

    @Test
    void theNightlyExportPublishesItsChunksInOrder() throws IOException {
        String heading = "A nightly export in chunks";
        Files.writeString(site.dir().resolve("plan-export.py"), PAGE.code(heading, "python"));
        shell.run("sqlite3 shop.sqlite 'CREATE TABLE orders (id); INSERT INTO orders VALUES (1), (2500)'");
        Calls chunks = site.worker("export-chunk", job -> {
            JsonObject range = JsonParser.parseString(job.payload().text()).getAsJsonObject();
            job.complete(range.get("from") + "-" + range.get("to"));
        });
        Calls published = site.worker("publish-export");

        shell.run(PAGE.code(heading, "sh"));
        site.ask(Functions.RESCHEDULE, "{'key': 'export', 'after': 0}");

        assertThat(published.await(1).text()).isEqualTo("[\"1-1000\",\"1001-2000\",\"2001-3000\"]");
        assertThat(chunks.size()).isEqualTo(3);
    }

    @Test
    void theAlertHasTheErrorsOfTheLastDelivery() throws IOException {
        Path mail = Files.writeString(site.dir().resolve("mail"), "#!/bin/sh\ncat >draft && mv draft sent\n");
        assertThat(mail.toFile().setExecutable(true)).isTrue();
        Calls backups = site.worker("backup", job -> job.fail("The disk is full"));

        shell.run(PAGE.code("An alert on final failure", "sh").replace("\"10s\"", "\"10ms\""));

        Await.until("the alert", () -> Files.exists(site.dir().resolve("sent")));
        assertThat(site.dir().resolve("sent"))
                .content()
                .contains("\"func_name\":\"backup\"", "\"phase\":\"failed\"", "The disk is full");
        assertThat(backups.size()).isEqualTo(3);
    }
}
