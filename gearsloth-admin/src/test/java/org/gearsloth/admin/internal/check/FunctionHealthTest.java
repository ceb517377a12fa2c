package org.gearsloth.admin.internal.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.Places;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.config.Options;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A function that always fails is found, wherever its failed tasks are just then. */
class FunctionHealthTest {
    private static final long DAY = 86_400_000;

    private final Clock clock = Clock.fixed(Instant.parse("2030-01-15T12:00:00Z"), ZoneOffset.UTC);
    private final Ledger ledger =
            Ledgers.open("sqlite", Options.parse("dbopt", "{\"db_name\":\"in-memory\"}"), clock, true);
    private final Databases databases = new Databases(ledger);

    @AfterEach
    void close() {
        ledger.close();
    }

    @Test
    void whileTheyWaitForAWorker() {
        add(3, "");
        fail(send(3), 0);
        assertThat(send(0)).isEmpty();

        assertEveryTryFails(summary());
    }

    @Test
    void whenTheyFailAgainJustAfterTheyWereCounted() {
        add(3, "");
        fail(send(3), 0);
        List<Dispatch> again = send(3);
        Summary before = summary();
        fail(again, DAY);

        assertEveryTryFails(before);
    }

    @Test
    void duringTheirLastTries() {
        add(3, ",\"runner_retry_count\":2");
        fail(send(3), 0);
        assertThat(send(3)).hasSize(3);

        assertEveryTryFails(summary());
    }

    @Test
    void behindManyFirstTries() {
        add(203, "");
        fail(send(203).subList(0, 3), DAY);

        assertEveryTryFails(summary());
    }

    @Test
    void butFirstTriesAreNoFailures() {
        add(5, "");
        assertThat(send(3)).hasSize(3);

        assertThat(findings(summary())).isEmpty();
    }

    @Test
    void andOneFailureIsOnlyANoteWhoseAdviceLeadsToIt() {
        add(1, "");
        List<Dispatch> sent = send(1);
        fail(sent, 0);

        assertThat(findings(summary()))
                .singleElement()
                .asString()
                .contains(
                        "NOTE",
                        "at least 1 task being tried again",
                        "gearsloth show " + sent.get(0).id());
    }

    @Test
    void withoutHistoryTasksThatFailForGoodAreNoted() {
        ledger.setPolicy("f", Policy.parse(Json.parse("{\"history\":false}".getBytes(UTF_8))));
        add(3, ",\"runner_retry_count\":1");
        fail(send(3), 0);

        assertThat(findings(summary()))
                .singleElement()
                .asString()
                .contains("with no history", "3 tasks failed for good", "Disk full");
    }

    @Test
    void nothingIsLeftOnceTheFailedTasksHaveSucceeded() {
        add(3, ",\"runner_retry_count\":1");
        List<Dispatch> sent = send(3);
        fail(sent, 0);
        sent.forEach(each -> ledger.reschedule(new TaskRef.ById(each.id()), clock.millis()));
        ledger.apply(send(3).stream()
                .<Report>map(each -> new Report.Done(new TaskRef.ById(each.id())))
                .toList());

        assertThat(summary().total()).isEqualTo(Workload.none(""));
        assertThat(findings(summary())).isEmpty();
    }

    @Test
    void aRetryIsNotTheNextScheduledTaskAndAPausedTaskIs() {
        add(1, "");
        fail(send(1), 1000);
        add(1, ",\"at\":\"2030-01-16T12:00:00Z\"");
        ledger.setPaused("f", true);

        assertThat(summary().total().nextDue()).isEqualTo(clock.millis() + DAY);
    }

    private void assertEveryTryFails(Summary summary) {
        assertThat(findings(summary)).singleElement().asString().contains("FAULT", "Every try fails", "Disk full");
    }

    private List<Finding> findings(Summary summary) {
        return FunctionHealth.all(databases, summary, Diagnosis.LATE_MILLIS);
    }

    private Summary summary() {
        return Summary.take(databases, DeliverySurvey.take(databases, new Fleet(List.of()), "c", clock.millis()));
    }

    private void add(int count, String members) {
        Json task = Json.parse(("{\"func_name\":\"f\"" + members + "}").getBytes(UTF_8));
        ledger.add(List.of(Submission.of(Stream.generate(() -> NewTask.of(task, clock.millis(), clock.getZone()))
                .limit(count)
                .toList())));
    }

    private List<Dispatch> send(int room) {
        return ledger.stores()
                .get(0)
                .claimer(TaskIds::nonce)
                .take(Claim.Request.of(Set.of("f")), new Places(room))
                .dispatches();
    }

    private void fail(List<Dispatch> sent, long waitMillis) {
        ledger.apply(sent.stream()
                .<Report>map(each -> new Report.News(
                        new TaskRef.ById(each.id()), each.token(), Report.Kind.FAILED, waitMillis, "Disk full"))
                .toList());
    }
}
