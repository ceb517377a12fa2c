package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.gearsloth.gearman.GearmanException.ConnectionLost;
import org.gearsloth.gearman.GearmanException.Failed;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Gearmand;
import org.junit.jupiter.api.Test;

class WorkerTest extends Rig {
    @Test
    void holdsAsManyJobsAsItsConcurrencyAndEndsThemInAnyOrder() throws Exception {
        GearmanClient client = client();
        List<Job> submitted = IntStream.range(0, 4)
                .mapToObj(i -> queued(client, Request.of("f", "" + i)))
                .toList();
        var jobs = hold(worker(), "f", ONE.concurrency(3));
        List<WorkerJob> held = List.of(jobs.take(), jobs.take(), jobs.take());
        awaitServer(held.get(0), submitted.get(0));
        assertThat(gearmand.running("f")).isEqualTo(3);
        held.get(2).complete("two");
        jobs.take().complete("three");
        held.get(1).complete("one");
        held.get(0).complete("zero");
        assertThat(submitted).map(Rig::text).containsExactly("zero", "one", "two", "three");
    }

    @Test
    void sleepsAndWakesWhileItHoldsAJob() throws Exception {
        var jobs = hold(worker(), "f", ONE.concurrency(2));
        GearmanClient client = client();
        client.submit("f", "kept");
        jobs.take();
        for (int i = 0; i < 100; i++) {
            Job job = client.submit("f", "");
            jobs.take().complete("" + i);
            assertThat(text(job)).isEqualTo("" + i);
        }
    }

    @Test
    void onlyTheFirstOutcomeIsSent() throws Exception {
        var jobs = hold(worker(), "f", ONE);
        GearmanClient client = client();
        Job first = client.submit("f", "");
        Job second = client.submit("f", "");
        Job third = queued(client, Request.of("f", ""));
        WorkerJob held = jobs.take();
        held.complete("first");
        held.fail("no");
        held.raise("no");
        held.sendData("no");
        awaitServer(jobs.take(), second);
        assertThat(text(first)).isEqualTo("first");
        assertThat(third.status().join().queued()).isTrue();
        assertThat(log.lines).noneMatch(line -> line.contains("JOB_NOT_FOUND"));
    }

    @Test
    void aHandlerThatThrowsFailsItsJobAndNothingElse() {
        Handler handler = job -> {
            switch (job.payload().text()) {
                case "exception" -> throw new InterruptedException("exception");
                case "error" -> throw new StackOverflowError("error");
                case "null" -> job.complete((byte[]) null);
                default -> job.complete("fine");
            }
        };
        GearmanWorker worker = worker();
        worker.register("pooled", handler);
        worker.register("inline", ONE.inline(), handler);
        GearmanClient client = client();
        for (String function : List.of("pooled", "inline")) {
            for (String fault : List.of("exception", "error", "null")) {
                assertThat(failure(client.submit(function, fault).result(), Failed.class))
                        .hasMessageContaining(fault);
                assertThat(text(client.submit(function, ""))).isEqualTo("fine");
            }
        }
        assertThat(log.lines).noneMatch(line -> line.contains("Lost"));
    }

    @Test
    void aTimeoutFailsTheJobInterruptsItsHandlerAndFreesItsPlace() throws Exception {
        CountDownLatch interrupted = new CountDownLatch(2);
        worker().register("f", ONE.timeout(Duration.ofMillis(500)), job -> {
            try {
                new CountDownLatch(1).await();
            } catch (InterruptedException e) {
                interrupted.countDown();
                job.complete("late");
            }
        });
        GearmanClient client = client();
        for (Job job : List.of(client.submit("f", ""), client.submit("f", ""))) {
            assertThat(failure(job.result(), Failed.class)).hasMessageContaining("Timed out after 500 ms");
        }
        interrupted.await();
        assertThat(gearmand.admin("status")).isEqualTo("f\t0\t0\t1");
    }

    @Test
    void aBusyFunctionDoesNotStarveAnother() {
        GearmanClient client = client();
        IntStream.range(0, 20)
                .forEach(i -> queued(client, Request.of("busy", "").priority(Priority.HIGH)));
        GearmanWorker worker = worker();
        worker.register("early", ECHO);
        worker.register("busy", ONE.inline(), job -> new CountDownLatch(1).await());
        worker.register("late", ECHO);
        Await.until("the busy function", () -> gearmand.running("busy") == 1);
        assertThat(text(client.submit("early", "a")) + text(client.submit("late", "b")))
                .isEqualTo("ab");
    }

    @Test
    void serversWithABacklogTakeTurns() throws Exception {
        Gearmand second = own(Gearmand.start());
        GearmanClient client =
                client(builder -> builder.balancing(Balancing.ROUND_ROBIN), gearmand.address(), second.address());
        IntStream.range(0, 40).forEach(i -> queued(client, Request.of("f", "")));
        var jobs = hold(worker(gearmand.address(), second.address()), "f", ONE);
        gearmand.awaitWorkers("f");
        second.awaitWorkers("f");
        List<Integer> ports = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            WorkerJob job = jobs.take();
            ports.add(job.server().port());
            job.complete();
        }
        assertThat(Collections.frequency(ports, second.port())).isBetween(9, 11);
    }

    @Test
    void anOversizedJobFailsWithAWarningAndTheNextOneRuns() {
        worker().register("f", ONE.maxPayloadBytes(100_000), ECHO);
        GearmanClient client = client();
        Job large = client.submit(Request.of("f", randomBytes(100_001)));
        Job fitting = client.submit(Request.of("f", randomBytes(100_000)));
        assertThat(failure(large.result(), Failed.class)).hasMessageContainingAll("100001 bytes", "100000 bytes");
        assertThat(fitting.result().join().bytes()).isEqualTo(randomBytes(100_000));
    }

    @Test
    void readsNoJobPastItsMemoryBudgetButTakesALargerOneAlone() throws Exception {
        GearmanClient client = client();
        List.of(60, 40, 500, 1).forEach(size -> queued(client, Request.of("f", new byte[size])));
        var jobs = hold(worker(), "f", ONE.concurrency(10).maxHeldBytes(100));
        List<WorkerJob> small = List.of(jobs.take(), jobs.take());
        awaitReadersWaitingForMemory(1);
        assertThat(jobs).isEmpty();
        small.forEach(WorkerJob::complete);
        WorkerJob large = jobs.take();
        assertThat(large.payload().bytes()).hasSize(500);
        awaitReadersWaitingForMemory(1);
        assertThat(jobs).isEmpty();
        large.complete();
        assertThat(jobs.take().payload().bytes()).hasSize(1);
    }

    @Test
    void smallJobsFromOneServerDoNotKeepOutALargeOneFromAnother() throws Exception {
        Gearmand second = own(Gearmand.start());
        var jobs = hold(
                worker(gearmand.address(), second.address()),
                "f",
                ONE.concurrency(10).maxHeldBytes(100));
        GearmanClient client = client();
        client.submit("f", "small");
        WorkerJob small = jobs.take();
        client(second.address()).submit(Request.of("f", new byte[500]));
        awaitReadersWaitingForMemory(1);
        client.submit("f", "small");
        awaitReadersWaitingForMemory(2);
        small.complete();
        assertThat(jobs.take().payload().bytes()).hasSize(500);
    }

    @Test
    void removingAFunctionLetsItsOpenJobFinishRatherThanRequeueIt() throws Exception {
        GearmanWorker worker = worker();
        GearmanClient client = client();
        Job open = client.submit("f", "");
        Job next = queued(client, Request.of("f", ""));
        WorkerJob held = hold(worker, "f", ONE).take();
        CompletableFuture<Void> removed = worker.unregister("f");
        awaitServer(held, open);
        assertThat(List.of(removed, worker.unregister("f"), worker.resetAbilities()))
                .noneMatch(CompletableFuture::isDone);
        held.complete("done");
        removed.join();
        assertThat(text(open)).isEqualTo("done");
        Await.until("the worker to leave", () -> gearmand.workers("f") == 0);
        assertThat(next.status().join().queued()).isTrue();
    }

    @Test
    void functionsCanBeReplacedResetAndAddedAgain() {
        GearmanWorker worker = worker();
        GearmanClient client = client();
        worker.register("f", job -> job.complete("old"));
        worker.register("g", ECHO);
        assertThat(text(client.submit("f", ""))).isEqualTo("old");
        worker.register("f", job -> job.complete("new"));
        Await.until("the new handler", () -> text(client.submit("f", "")).equals("new"));
        worker.resetAbilities().join();
        Await.until("no workers", () -> gearmand.workers("f") + gearmand.workers("g") == 0);
        Await.until("the JVM to be free to exit", () -> threads().stream().allMatch(Thread::isDaemon));
        Job waiting = queued(client, Request.of("g", "queued"));
        worker.register("g", ECHO);
        assertThat(text(waiting)).isEqualTo("queued");
    }

    @Test
    void closeWaitsForARunningJobAndLeavesNoThread() throws Exception {
        GearmanClient client = client();
        Job job = queued(client, Request.of("f", ""));
        List<Thread> ofTheClient = threads();
        CountDownLatch started = new CountDownLatch(1);
        Thread closer = Thread.currentThread();
        GearmanWorker worker = worker();
        worker.register("f", ONE.timeout(NEVER), held -> {
            started.countDown();
            Await.until("close to wait", () -> closer.getState() == Thread.State.TIMED_WAITING);
            held.complete(randomBytes(5 << 20));
        });
        started.await();
        worker.close(NEVER);
        assertThat(threads()).containsExactlyInAnyOrderElementsOf(ofTheClient);
        assertThat(job.result().join().bytes()).hasSize(5 << 20);
        assertThatIllegalStateException().isThrownBy(() -> worker.register("f", ECHO));
    }

    @Test
    void pastTheDeadlineCloseHandsTheJobToAnotherWorker() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        GearmanWorker worker = worker();
        worker.register("f", job -> {
            started.countDown();
            new CountDownLatch(1).await();
        });
        Job job = client().submit("f", "rescued");
        started.await();
        CompletableFuture<Void> removed = worker.unregister("f");
        worker.close(SOON);
        failure(removed, ConnectionLost.class);
        worker().register("f", ECHO);
        assertThat(text(job)).isEqualTo("rescued");
    }

    @Test
    void aHandlerMayCloseItsOwnWorker() {
        for (FunctionOptions options : List.of(ONE, ONE.inline())) {
            GearmanWorker worker = worker();
            worker.register("f", options, job -> {
                worker.close(NEVER);
                job.complete("last words");
            });
            assertThat(text(client().submit("f", ""))).isEqualTo("last words");
            Await.until("the worker to leave", () -> gearmand.workers("f") == 0);
        }
    }

    @Test
    void closeDoesNotWaitForAServerThatNeverAnswered() {
        gearmand.freeze();
        GearmanWorker worker = worker(builder -> builder.connectTimeout(NEVER));
        worker.register("f", ECHO);
        worker.close(NEVER);
        assertThat(threads()).isEmpty();
    }

    /** Returns when the server has read all that the job's worker has sent so far. */
    private static void awaitServer(WorkerJob held, Job job) {
        held.sendStatus(1, 1);
        Await.until("the server to catch up", () -> job.status().join().numerator() == 1);
    }

    private void awaitReadersWaitingForMemory(int count) {
        Await.until(
                "readers to wait for memory",
                () -> count
                        == threads().stream()
                                .filter(thread -> thread.getName().startsWith("gearman-reader"))
                                .filter(thread -> thread.getState() == Thread.State.TIMED_WAITING)
                                .count());
    }
}
