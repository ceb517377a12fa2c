package org.gearsloth.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.client.SchedulerException.OutcomeUnknown;
import org.gearsloth.client.SchedulerException.Refused;
import org.gearsloth.client.SchedulerException.Unreachable;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.Handler;
import org.gearsloth.task.Task;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.Proxy;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Each way that a request can go wrong, with a real job server and a worker that plays the injector. */
@Timeout(120)
@Tag(Servers.TAG)
class SchedulerFailureTest {
    private static final Task TASK = Task.builder("mail").build();

    private final Gearmand gearmand = Gearmand.start();
    private final GearmanWorker injector =
            GearmanWorker.builder().servers(List.of(gearmand.address())).build();
    private final GearmanClient client = GearmanClient.builder()
            .servers(List.of(gearmand.address()))
            .connectTimeout(Duration.ofSeconds(20))
            .recoverTime(Duration.ofHours(1))
            .build();
    private final Scheduler scheduler = Scheduler.using(client, Duration.ofSeconds(60));

    @AfterEach
    void close() {
        injector.close(Duration.ZERO);
        client.close();
        gearmand.close();
    }

    @Test
    void aRefusalCarriesTheWholeCause() {
        String cause = "No, because " + "x".repeat(2000);
        serve(Functions.SUBMIT, job -> job.fail(cause));

        assertThatThrownBy(() -> scheduler.submit(TASK))
                .isInstanceOf(Refused.class)
                .hasMessage(cause);
    }

    @Test
    void aFullQueueIsARefusal() {
        client.submit(Functions.SUBMIT, "first").handle().join();
        gearmand.admin("maxqueue " + Functions.SUBMIT + " 1");

        assertThatThrownBy(() -> scheduler.submit(TASK))
                .isInstanceOf(Refused.class)
                .hasMessageContaining("QUEUE_ERROR");
    }

    @Test
    void aServerThatIsDownIsUnreachableUntilItReturns() {
        gearmand.kill();
        assertThatThrownBy(() -> scheduler.submit(TASK))
                .isInstanceOf(Unreachable.class)
                .hasMessageContaining(gearmand.address().toString());

        gearmand.restart();
        serve(Functions.SUBMIT, job -> job.complete("id"));
        assertThat(scheduler.submit(TASK)).isEqualTo("id");
    }

    @Test
    void aServerThatIsDownIsPassedOver() {
        serve(Functions.SUBMIT, job -> job.complete("id"));
        try (Proxy down = Proxy.to(gearmand.port());
                Scheduler two = Scheduler.connect(
                        down.address().toString(), gearmand.address().toString())) {
            down.refuse(true);
            assertThat(two.submit(TASK)).isEqualTo("id");
        }
    }

    @Test
    void aRequestThatNoInjectorTakesIsWithdrawnAtItsTimeout() {
        Scheduler hasty = Scheduler.using(client, Duration.ofMillis(500));

        assertThatThrownBy(() -> hasty.submit(TASK))
                .isInstanceOf(OutcomeUnknown.class)
                .hasMessageContaining("Is an injector running on " + gearmand.address());
        serve(Functions.SUBMIT, job -> job.complete(Integer.toString(gearmand.total(Functions.SUBMIT))));
        assertThat(scheduler.submit(TASK)).as("jobs on the server").isEqualTo("1");
    }

    @Test
    void aLostAnswerLeavesTheOutcomeUnknown() {
        try (Proxy proxy = Proxy.to(gearmand.port());
                Scheduler far = Scheduler.connect(proxy.address().toString())) {
            serve(Functions.SUBMIT, job -> proxy.cut());
            assertThatThrownBy(() -> far.submit(TASK)).isInstanceOf(OutcomeUnknown.class);
        }
    }

    @Test
    void aFailureWithoutACauseIsNoRefusal() {
        serve(Functions.SUBMIT, job -> job.fail());

        assertThatThrownBy(() -> scheduler.submit(TASK)).isInstanceOf(OutcomeUnknown.class);
    }

    @Test
    void anInterruptEndsTheWaitAndIsKept() {
        Thread caller = Thread.currentThread();
        serve(Functions.SUBMIT, job -> caller.interrupt());

        assertThatThrownBy(() -> scheduler.submit(TASK))
                .isInstanceOf(OutcomeUnknown.class)
                .hasMessageContaining("interrupted");
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void aThreadThatMayNotWaitIsToldSo() {
        injector.register("inline", FunctionOptions.defaults().inline(), job -> scheduler.submit(TASK));

        assertThatThrownBy(client.submit("inline", "").result()::join)
                .hasMessageContainingAll("OutcomeUnknown", "must not wait");
    }

    @Test
    void aStrangersAnswerIsNotTakenForSuccess() {
        serve(Functions.SUBMIT, job -> job.complete());
        serve(Functions.SUBMIT_MANY, job -> job.complete("[\"one\"]"));
        serve(Functions.STATUS, job -> job.complete("OK"));
        serve(Functions.CANCEL, job -> job.complete("{}"));

        for (Runnable request : List.<Runnable>of(
                () -> scheduler.submit(TASK),
                () -> scheduler.submitAll(List.of(TASK, TASK)),
                scheduler.byId("a")::status,
                scheduler.byKey("a")::cancel)) {
            assertThatThrownBy(request::run).isInstanceOf(OutcomeUnknown.class).hasMessageContaining("not Gearsloth's");
        }
    }

    @Test
    void misuseIsNamedAndABorrowedClientStaysOpen() {
        assertThatIllegalArgumentException().isThrownBy(() -> Scheduler.using(client, Duration.ZERO));
        assertThatIllegalArgumentException().isThrownBy(() -> scheduler.byKey("\ud83d"));

        scheduler.close();
        assertThatIllegalStateException()
                .isThrownBy(() -> scheduler.submit(TASK))
                .withMessageContaining("closed");
        assertThat(client.servers().get(0).echo(new byte[] {1}).join().bytes()).containsExactly(1);
    }

    private void serve(String function, Handler handler) {
        injector.register(function, handler);
        gearmand.awaitWorkers(function);
    }

    @Test
    void waitingFollowsATaskToItsNewIdsButALookDoesNot() {
        Map<String, String> statuses = Map.of(
                "a", "'phase':'cancelled','continued_as':'b'",
                "b", "'phase':'failed','continued_as':'c'",
                "c", "'phase':'succeeded','result':'done'",
                "circle", "'phase':'cancelled','continued_as':'circle'");
        serve(Functions.STATUS, job -> {
            String id =
                    Fields.of(Json.parse(job.payload().bytes()), Set.of("id")).text("id", 40);
            job.complete("{'id':'%s','state':'unknown','func_name':'f',%s}"
                    .formatted(id, statuses.get(id))
                    .replace('\'', '"'));
        });

        assertThat(scheduler.byId("a").info().orElseThrow().continuedAs()).contains("b");
        TaskInfo end = scheduler.byId("a").await(Duration.ofSeconds(30)).orElseThrow();
        assertThat(end.id()).isEqualTo("c");
        assertThat(end.continuedAs()).isEmpty();
        assertThat(scheduler.byId("circle").await(Duration.ZERO)).isPresent();
    }
}
