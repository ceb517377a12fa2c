package org.gearsloth.engine.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The way to an ejector in the same process. */
class ReporterTest {
    private long now;
    private final WorkerDirectory directory = mock(WorkerDirectory.class);
    private final Server server = mock(Server.class);
    private final Services services = new Services(directory, Clock.systemUTC(), () -> now, () -> "n", Meters.NONE);
    private final Reporter reporter = new Reporter(services, new Serial());
    private final List<CompletableFuture<Boolean>> answers = new ArrayList<>();
    private final List<Server.Order> jobs = new ArrayList<>();
    private final List<String> safe = new ArrayList<>();

    @BeforeEach
    void openTheWays() {
        services.shortcut().openExit(reports -> {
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
        answers.get(2).complete(true);

        assertThat(safe).containsExactly("c");
        assertThat(jobs).isEmpty();
        assertThat(reporter.isIdle()).isFalse();
    }

    @Test
    void evenWhileNoJobServerIsUp() {
        succeed("a");
        answers.get(0).complete(true);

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
        services.shortcut().closeExit();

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

    private void ejectors(int count) {
        when(directory.workers(Functions.REPORT)).thenReturn(count);
        when(directory.isServed(Functions.REPORT)).thenReturn(true);
        when(directory.choose(Functions.REPORT)).thenReturn(server);
    }

    private void succeed(String id) {
        reporter.send(
                new ReceivedDelivery(null, null, new TaskRef.ById(id), id, "token", null),
                done(id),
                () -> safe.add(id));
    }

    private static Report done(String id) {
        return new Report.Done(new TaskRef.ById(id), "token", null, 1);
    }
}
