package org.gearsloth.engine.controller.outcome;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.delivery.Transport;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReporterTest {
    private long now;
    private final WorkerDirectory directory = mock(WorkerDirectory.class);
    private final Server server = mock(Server.class);
    private final JobIntake intake = mock(JobIntake.class);
    private final Transport transport = new Transport(directory, intake, 1 << 20);
    private final Services services =
            new Services(directory, intake, transport, Clock.systemUTC(), () -> now, () -> "n", Meters.NONE);
    private final Reporter reporter = new Reporter(services, new SerialExecutor());
    private final List<CompletableFuture<byte[]>> answers = new ArrayList<>();
    private final List<Server.Order> jobs = new ArrayList<>();
    private final List<String> safe = new ArrayList<>();

    @BeforeEach
    void openTheWays() {
        transport.receiveReports(batch -> {
            answers.add(new CompletableFuture<>());
            return answers.get(answers.size() - 1);
        });
        when(server.submit(any())).thenAnswer(call -> {
            jobs.add(call.getArgument(0));
            Server.Submitted job = mock(Server.Submitted.class);
            when(job.handle()).thenReturn(CompletableFuture.completedFuture("H:1"));
            when(job.result()).thenReturn(new CompletableFuture<>());
            return job;
        });
    }

    @Test
    void theOnlyEjectorGetsOutcomesWithNoJobAndNoWaitForItsLastAnswer() {
        ejectors(1);

        List.of("a", "b", "c").forEach(this::succeed);
        answers.get(2).complete(new byte[0]);

        assertThat(safe).containsExactly("c");
        assertThat(jobs).isEmpty();
        assertThat(reporter.isIdle()).isFalse();
    }

    @Test
    void evenWhileNoJobServerIsUp() {
        succeed("a");
        answers.get(0).complete(new byte[0]);

        assertThat(safe).containsExactly("a");
        assertThat(reporter.isIdle()).isTrue();
    }

    @Test
    void severalEjectorsShareTheWorkThroughTheJobServer() {
        ejectors(2);

        succeed("a");

        assertThat(answers).isEmpty();
        assertThat(jobs).singleElement().matches(job -> !job.background());
    }

    @Test
    void soDoesOneThatHasStopped() {
        ejectors(1);
        when(intake.stopServing(any())).thenAnswer(call -> new CompletableFuture<>());
        transport.stopReports();

        succeed("a");

        assertThat(answers).isEmpty();
        assertThat(jobs).hasSize(1);
    }

    @Test
    void whatTheEjectorCannotCommitInTimeIsLeftWithTheJobServerAlone() {
        ejectors(1);
        succeed("a");
        now += 2000;
        reporter.sweep();
        assertThat(safe).isEmpty();

        now++;
        reporter.sweep();

        assertThat(answers).singleElement().matches(CompletableFuture::isCancelled);
        assertThat(jobs).singleElement().matches(Server.Order::background);
        assertThat(ReportBatch.parse(jobs.get(0).payload()).reports()).containsExactly(done("a"));
        assertThat(safe).containsExactly("a");
    }

    @Test
    void onlyOneBatchWaitsForAnEjectorThatHasStoppedAnswering() {
        ejectors(1);
        succeed("a");
        now += 2001;
        reporter.sweep();

        List.of("b", "c", "d").forEach(this::succeed);
        assertThat(safe).containsExactly("a", "c", "d");

        answers.get(1).complete(new byte[0]);
        List.of("e", "f").forEach(this::succeed);
        assertThat(safe).containsExactly("a", "c", "d", "b");
        assertThat(jobs).hasSize(3);
    }

    @Test
    void anAwaitedOutcomeDoesNotWaitForTheJobsThatAreOpen() {
        ejectors(2);
        List.of("a", "b", "c").forEach(this::succeed);
        assertThat(jobs).hasSize(2);

        reporter.send(done("step"), true, () -> {});

        ReportBatch batch = ReportBatch.parse(jobs.get(2).payload());
        assertThat(batch.reports()).containsExactly(done("c"), done("step"));
        assertThat(batch.isAwaited()).isTrue();
    }

    @Test
    void progressThatNoEjectorTakesIsNotLeftWithTheJobServer() {
        ejectors(1);
        List<Boolean> taken = new ArrayList<>();
        reporter.offer(new Report.Progress(new TaskRef.ById("a"), "token", 1, 2), taken::add);

        now += 2001;
        reporter.sweep();

        assertThat(taken).containsExactly(false);
        assertThat(jobs).isEmpty();
        assertThat(reporter.isIdle()).isTrue();
    }

    @Test
    void onlySoManyBytesOfResultsWaitForAnEjector() {
        ejectors(1);
        byte[] result = new byte[1 << 20];
        for (int i = 0; i < 50; i++) {
            reporter.send(new Report.Done(new TaskRef.ById("t" + i), "token", result, 1), true, () -> {});
        }

        assertThat(answers).hasSize(9);
        assertThat(jobs).hasSize(41).allMatch(Server.Order::background);
        assertThat(reporter.isFull()).isFalse();
    }

    @Test
    void itIsFullWhenTheJobServerTakesThemNeither() {
        byte[] result = new byte[1 << 20];
        for (int i = 0; i < 33; i++) {
            reporter.send(new Report.Done(new TaskRef.ById("t" + i), "token", result, 1), true, () -> {});
        }

        assertThat(reporter.isFull()).isTrue();
    }

    private void ejectors(int count) {
        when(directory.workers(Protocol.REPORTS)).thenReturn(count);
        when(directory.isServed(Protocol.REPORTS)).thenReturn(true);
        when(directory.choose(Protocol.REPORTS)).thenReturn(server);
    }

    private void succeed(String id) {
        reporter.send(done(id), false, () -> safe.add(id));
    }

    private static Report done(String id) {
        return new Report.Done(new TaskRef.ById(id), "token", null, 1);
    }
}
