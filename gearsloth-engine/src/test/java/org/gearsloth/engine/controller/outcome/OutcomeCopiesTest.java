package org.gearsloth.engine.controller.outcome;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Priority;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OutcomeCopiesTest {
    private static final CompletableFuture<JobStatus> QUEUED =
            CompletableFuture.completedFuture(new JobStatus(true, false, 0, 0));
    private static final CompletableFuture<JobStatus> TAKEN =
            CompletableFuture.completedFuture(new JobStatus(true, true, 0, 0));
    private static final CompletableFuture<JobStatus> ENDED =
            CompletableFuture.completedFuture(new JobStatus(false, false, 0, 0));
    private static final CompletableFuture<JobStatus> CUT_OFF = CompletableFuture.failedFuture(new IOException());

    private long now;
    private final WorkerDirectory directory = mock(WorkerDirectory.class);
    private final Server first = mock(Server.class);
    private final Server second = mock(Server.class);
    private final Order order = order(1);
    private final OutcomeCopies outcomes = new OutcomeCopies(directory, () -> now);

    @BeforeEach
    void serversTakeEveryJob() {
        Submitted queued = job(QUEUED);
        when(first.submit(any())).thenReturn(queued);
        when(second.submit(any())).thenReturn(queued);
        responsive(first, second);
    }

    @Test
    void aCopyLastsUntilAnEjectorHasEndedItsJob() {
        Submitted job = job(QUEUED);
        outcomes.add(order, first, job);
        rounds(3);
        when(job.status()).thenReturn(TAKEN);
        rounds(3);
        assertThat(outcomes.isEmpty()).isFalse();

        when(job.status()).thenReturn(ENDED);
        rounds(2);

        assertThat(outcomes.isEmpty()).isTrue();
        verify(first, never()).submit(any());
    }

    @Test
    void aJobWhoseConnectionIsLostIsSubmittedOnceMoreWhenAServerIsBack() {
        outcomes.add(order, first, job(CUT_OFF));
        when(directory.responsive()).thenReturn(List.of());
        rounds(3);
        verify(first, never()).submit(any());

        responsive(first);
        rounds(1);
        verify(first).submit(order);
        rounds(3);

        verify(first).submit(any());
    }

    @Test
    void oneThatIsRefusedIsTriedInEachRound() {
        Submitted refused = job(CUT_OFF);
        when(first.submit(any())).thenReturn(refused);
        outcomes.add(order, first, refused);

        rounds(4);
        outcomes.sweep();

        verify(first, times(3)).submit(order);
    }

    @Test
    void aServerThatHangsIsAskedOnceAndLosesItsJobsToAnother() {
        Submitted job = job(new CompletableFuture<>());
        outcomes.add(order, first, job);
        rounds(3);

        responsive(second);
        rounds(3);

        verify(job).status();
        verify(second).submit(order);
    }

    @Test
    void soDoesOneThatNoEjectorServes() {
        outcomes.add(order, first, job(QUEUED));
        responsive(second, first);
        when(directory.isStranded("report", first)).thenReturn(true);

        rounds(3);

        verify(second).submit(order);
    }

    @Test
    void onlySoManyAreKept() {
        Submitted lost = job(CUT_OFF);
        for (int i = 0; i <= OutcomeCopies.MAX_COPIES; i++) {
            outcomes.add(order, first, lost);
        }

        rounds(2);

        verify(first, times(OutcomeCopies.MAX_COPIES)).submit(order);
    }

    @Test
    void andOnlySoManyBytesUntilRoomIsMade() {
        Order later = order(1);
        outcomes.add(order(OutcomeCopies.MAX_BYTES), first, job(ENDED));
        outcomes.add(order, first, job(CUT_OFF));
        rounds(2);

        outcomes.add(later, first, job(CUT_OFF));
        rounds(2);

        verify(first).submit(later);
        verify(first).submit(any());
    }

    private void rounds(int count) {
        for (int i = 0; i < count; i++) {
            now += OutcomeCopies.ROUND_MILLIS;
            outcomes.sweep();
        }
    }

    /** The first of them is the best. */
    private void responsive(Server... servers) {
        when(directory.responsive()).thenReturn(List.of(servers));
        when(directory.choose("report")).thenReturn(servers[0]);
    }

    private static Submitted job(CompletableFuture<JobStatus> status) {
        Submitted job = mock(Submitted.class);
        when(job.status()).thenReturn(status);
        return job;
    }

    private static Order order(int bytes) {
        return Order.background("report", new byte[bytes], "ticket~r", Priority.NORMAL);
    }
}
