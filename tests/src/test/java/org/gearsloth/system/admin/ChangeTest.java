package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.gearsloth.client.Inbox;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.task.Task;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChangeTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void anOperatorFindsAFailedTaskReadsWhyAndRunsItAgain(Stores store) {
        try (Site site = store.site(dir)) {
            Operator operator = new Operator(site);
            Calls calls = FailedTask.make(site);

            List<String> failed = operator.each("id", "list", "--state", "failed");
            assertThat(failed).hasSize(1);
            assertThat(operator.run("show", failed.get(0))).contains(FailedTask.ERROR, FailedTask.PAYLOAD);
            operator.run("retry", failed.get(0));

            site.awaitEmpty();
            assertThat(calls.texts()).containsExactly(FailedTask.PAYLOAD, FailedTask.PAYLOAD);
        }
    }

    @Test
    void aKeyIsFoundInTheInboxWithNoInjector() throws SQLException {
        try (Site site = Stores.SQLITE.site(dir)) {
            site.ledger().check();
            try (Connection application = DriverManager.getConnection("jdbc:sqlite:" + site.sqliteFile())) {
                Inbox.submit(application, Task.builder("mail").key("k").build());
            }

            assertThat(new Operator(site).run("cancel", "--key", "k")).contains("Cancelled task");
        }
    }

    @Test
    void oneTaskIsRescheduledAndCancelledWithoutAQuestion() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            String id = Seed.store(
                            site, Seed.scheduled(Seed.task("mail").putJson("gearsloth", "{\"key\":\"k\"}"), Seed.HOUR))
                    .get(0);

            assertThat(operator.exits(1, "retry", id).err()).contains("has not failed");
            assertThat(operator.object("reschedule", "--key", "k", "--at", "2091-03-04T05:06:07Z")
                            .get("at")
                            .getAsString())
                    .isEqualTo("2091-03-04T05:06:07.000Z");
            assertThat(Seed.stored(site).get(0).progress().due())
                    .isEqualTo(Instant.parse("2091-03-04T05:06:07Z").toEpochMilli());
            assertThat(operator.run("cancel", id)).contains("Cancelled task " + id);
            assertThat(site.stored()).isZero();
            assertThat(operator.exits(3, "cancel", id).err()).contains("no task has the id " + id);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cancel --all", "retry --all", "purge"})
    void withoutATerminalManyTasksAreNotChanged(String words) {
        try (Site site = Stores.SQLITE.site(dir)) {
            Seed.store(
                    site, Seed.disabled(Seed.task("mail"), "No route"), Seed.scheduled(Seed.task("mail"), Seed.HOUR));
            assertThat(new Operator(site).exits(5, words.split(" ")).err()).contains("1 task?", "--yes");
            assertThat(Seed.stored(site))
                    .extracting(row -> row.progress().state())
                    .containsExactly(State.DISABLED, State.SCHEDULED);
        }
    }

    @Test
    void aTerminalIsAskedFirst() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            Seed.store(site, Seed.many(3, "mail", Seed.HOUR));

            assertThat(operator.answering("", 5, "cancel", "--all")).contains("Cancel 3 tasks?");
            assertThat(site.stored()).isEqualTo(3);
            assertThat(operator.answering("y", 0, "cancel", "--all")).contains("Cancelled 3 tasks.");
            assertThat(site.stored()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChangeToManyTouchesOnlyWhatIsPicked(Stores store) {
        try (Site site = store.site(dir)) {
            Operator operator = new Operator(site);
            Seed.store(site, Seed.many(550, "mail", Seed.HOUR));
            Seed.store(site, Seed.many(2, "sms", Seed.HOUR));
            Seed.store(
                    site,
                    IntStream.range(0, 600)
                            .mapToObj(i -> Seed.disabled(Seed.task(i % 30 == 0 ? "mail" : "sms"), "No route"))
                            .toList());

            assertThat(operator.run("cancel", "--function", "mail", "--yes")).isEqualTo("Cancelled 550 tasks.\n");
            assertThat(operator.run("retry", "--function", "mail", "--yes")).isEqualTo("Retried 20 tasks.\n");
            assertThat(operator.run("purge", "--yes")).isEqualTo("Purged 580 tasks.\n");
            assertThat(site.ledger().tally(Query.all()))
                    .extracting(Tally::function, Tally::state, Tally::count)
                    .containsExactlyInAnyOrder(tuple("mail", State.SCHEDULED, 20L), tuple("sms", State.SCHEDULED, 2L));
        }
    }

    @Test
    void retryingAllTakesThoseThatWaitOutATimeoutAndSparesALastDelivery() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            Calls busy = site.worker("busy", job -> {});
            Calls broken = site.worker("broken", job -> job.raise("No route"));
            site.start("gearslothd");
            String last = site.delay("{'func_name': 'busy', 'runner_retry_count': 1}");
            String retrying = site.delay("{'func_name': 'broken', 'gearsloth': {'group': 'acme'}}");
            busy.await(1);
            Await.until(
                    "the failure",
                    () -> site.ask(Functions.STATUS, "{'id':'" + retrying + "'}")
                            .contains("retrying"));

            assertThat(operator.each("id", "list", "--phase", "retrying", "--group", "acme"))
                    .containsExactly(retrying);
            assertThat(operator.run("purge")).isEqualTo("Purged 0 tasks.\n");
            assertThat(operator.run("retry", "--all", "--yes")).isEqualTo("Retried 1 task.\n");

            broken.await(2);
            assertThat(site.ask(Functions.STATUS, "{'id':'" + last + "'}")).contains("\"phase\":\"running\"");
            assertThat(busy.size()).isEqualTo(1);
        }
    }

    @Test
    void aTaskThatCannotBeRevivedDoesNotStopTheOthers() {
        try (Site site = Stores.SQLITE.site(dir)) {
            List<String> ids = Seed.store(
                    site,
                    Seed.disabled(Seed.task("mail"), "No route"),
                    TaskCodec.encode(StoredTask.unreadable("unreadable", "{oops".getBytes(UTF_8), "It is not JSON", 0))
                            .row(),
                    Seed.disabled(Seed.task("mail"), "No route"));

            Child retry = new Operator(site).exits(4, "retry", "--all", "--yes");
            assertThat(retry.out()).isEqualTo("Retried 2 tasks; 1 could not be.\n");
            assertThat(retry.err()).contains("task " + ids.get(1));
            assertThat(site.rows(Query.live(), 9)).hasSize(2);
        }
    }
}
