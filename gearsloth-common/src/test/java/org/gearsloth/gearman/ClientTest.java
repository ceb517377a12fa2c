package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.gearsloth.gearman.GearmanException.ConnectionLost;
import org.gearsloth.gearman.GearmanException.Failed;
import org.gearsloth.gearman.GearmanException.Raised;
import org.gearsloth.gearman.GearmanException.ServerError;
import org.gearsloth.gearman.GearmanException.TimedOut;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;

class ClientTest extends Rig {
    @Test
    void connectsOnFirstUse() {
        GearmanClient client = client();
        assertThat(threads()).isEmpty();
        assertThat(client.submit("f", "x").handle().join()).startsWith("H:");
        assertThat(client.servers().get(0).isConnected()).isTrue();
        assertThat(own(GearmanClient.builder().build()).servers())
                .singleElement()
                .hasToString("localhost:4730");
    }

    @Test
    void callbacksComeInOrderBeforeTheResult() {
        worker().register("f", job -> {
            job.sendData("part");
            job.sendData("");
            job.sendStatus(1, Integer.MAX_VALUE);
            job.sendWarning("careful");
            job.complete();
        });
        List<String> heard = new CopyOnWriteArrayList<>();
        Job job = client().submit(Request.of("f", "")
                .onData(data -> heard.add("data " + data.text()))
                .onStatus((done, all) -> heard.add(done + "/" + all))
                .onWarning(warning -> heard.add("warning " + warning.text())));
        assertThat(text(job)).isEmpty();
        assertThat(heard).containsExactly("data part", "data ", "1/2147483647", "warning careful");
    }

    @Test
    void textTravelsInTheChosenCharset() {
        var jobs = hold(worker(builder -> builder.charset(UTF_16BE)), "größe", ONE);
        Job job = client(builder -> builder.charset(ISO_8859_1)).submit("größe", "\0ä");
        Await.until("the job", () -> !jobs.isEmpty());
        WorkerJob held = jobs.remove();
        assertThat(held.payload().bytes()).containsExactly(0, 0xe4);
        assertThat(held.payload().text()).isEqualTo("ä");
        held.complete("ö");
        assertThat(text(job)).isEqualTo("\0ö");
    }

    @Test
    void prioritiesOrderForegroundAndBackgroundJobs() throws Exception {
        GearmanClient client = client();
        for (Priority priority : List.of(Priority.LOW, Priority.NORMAL, Priority.HIGH)) {
            queued(client, Request.of("f", priority + " fg").priority(priority));
            Job background = client.submit(
                    Request.of("f", priority + " bg").priority(priority).background());
            assertThat(text(background)).isEmpty();
        }
        var jobs = hold(worker(), "f", ONE.concurrency(6));
        for (String next : List.of("HIGH fg", "HIGH bg", "NORMAL fg", "NORMAL bg", "LOW fg", "LOW bg")) {
            assertThat(jobs.take().payload().text()).isEqualTo(next);
        }
    }

    @Test
    void failureExceptionAndTimeoutAreDistinct() {
        byte[] binary = randomBytes(2000);
        GearmanWorker worker = worker();
        worker.register("fail", job -> job.fail("no paper"));
        worker.register("raise", job -> job.raise(binary));
        GearmanClient client = client();
        assertThat(failure(client.submit("fail", "").result(), Failed.class)).hasMessageContaining("no paper");
        assertThat(failure(client.submit("raise", "").result(), Raised.class).data())
                .isEqualTo(binary);
        assertThat(failure(client.submit(Request.of("nobody", "").timeout(SOON)).result(), TimedOut.class))
                .hasMessageContaining("50 ms");
    }

    @Test
    void everyFormOfWorkFailIsAFailure() throws Exception {
        GearmanClient client = client();
        Wire worker = own(new Wire(gearmand.address()));
        worker.request(1, "f");
        for (String suffix : List.of("", "\0", "\0why")) {
            Job job = queued(client, Request.of("f", ""));
            worker.request(9, "");
            assertThat(worker.read().type()).isEqualTo(11);
            worker.request(14, job.handle().join() + suffix);
            assertThat(failure(job.result(), Failed.class)).hasMessageStartingWith("The job failed");
        }
    }

    @Test
    void aServerErrorFailsOnlyItsOwnSubmit() {
        GearmanClient client = client();
        Job first = queued(client, Request.of("full", "first"));
        gearmand.admin("maxqueue full 1");
        Job refused = client.submit("full", "second");
        Job other = client.submit("other", "third");
        assertThat(failure(refused.handle(), ServerError.class).code()).isEqualTo("QUEUE_ERROR");
        failure(refused.result(), ServerError.class);
        GearmanWorker worker = worker();
        worker.register("full", ECHO);
        worker.register("other", ECHO);
        assertThat(List.of(text(first), text(other))).containsExactly("first", "third");
    }

    @Test
    void namesThatTheServerMishandlesAreRefused() {
        Request request = Request.of("f", "");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> request.unique("ä".repeat(32)))
                .withMessageContaining("63");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> request.unique("a\0b"))
                .withMessageContaining("NUL");
        assertThatIllegalArgumentException().isThrownBy(() -> client().statusByUnique("u".repeat(64)));
        assertThatIllegalArgumentException().isThrownBy(() -> Request.of("f".repeat(8200), ""));
        assertThatIllegalArgumentException().isThrownBy(() -> Request.of("", ""));

        String function = "f".repeat(4096);
        worker().register(
                        function,
                        job -> job.complete(job.unique() + job.payload().text()));
        assertThat(text(client().submit(Request.of(function, "!").unique("u".repeat(63)))))
                .isEqualTo("u".repeat(63) + "!");
    }

    @Test
    void jobsThatShareAUniqueIdEachHearEverythingOnce() throws Exception {
        GearmanClient client = client();
        List<String> heard = new CopyOnWriteArrayList<>();
        Job first = queued(client, Request.of("f", "a").unique("u").onData(data -> heard.add("first " + data)));
        Job second = queued(client, Request.of("f", "b").unique("u").onData(data -> heard.add("second " + data)));
        assertThat(second.handle().join()).isEqualTo(first.handle().join());
        WorkerJob held = hold(worker(), "f", ONE).take();
        held.sendData("1");
        held.sendData("2");
        held.complete(held.payload().bytes());
        assertThat(List.of(text(first), text(second))).containsExactly("a", "a");
        assertThat(heard).containsExactly("first 1", "second 1", "first 2", "second 2");
    }

    @Test
    void anEmptyIdJoinsNothingAndADashJoinsOnThePayload() {
        GearmanClient client = client();
        for (String payload : List.of("same", "same", "other")) {
            queued(client, Request.of("empty", payload).unique(""));
            queued(client, Request.of("dash", payload).unique("-"));
        }
        assertThat(List.of(gearmand.total("empty"), gearmand.total("dash"))).containsExactly(3, 2);
    }

    @Test
    void aSubmitThatJoinsAnAbandonedJobFailsInsteadOfHanging() {
        try (GearmanClient leaving = client()) {
            queued(leaving, Request.of("f", "").unique("u"));
        }
        Await.until("the server to notice", () -> gearmand.admin("show jobs").matches("H:\\S+\t0\t1\t0"));
        Job job = queued(
                client(builder -> builder.silenceTimeout(SILENCE)),
                Request.of("f", "").unique("u"));
        worker().register("f", ECHO);
        assertThat(failure(job.result(), Failed.class)).hasMessageContaining("dropped");
    }

    @Test
    void statusFollowsAJobThroughItsLife() throws Exception {
        GearmanClient client = client();
        Job job = queued(client, Request.of("f", "").unique("u"));
        assertThat(job.status().join().queued()).isTrue();
        WorkerJob held = hold(worker(), "f", ONE).take();
        held.sendStatus(3, 7);
        JobStatus running = new JobStatus(true, true, 3, 7);
        Await.until("the progress", () -> job.status().join().equals(running));
        assertThat(job.server().statusByHandle(held.handle()).join()).isEqualTo(running);
        assertThat(client.statusByUnique("u").join()).isEqualTo(running);
        held.complete();
        text(job);
        assertThat(List.of(job.status().join(), client.statusByUnique("u").join()))
                .containsOnly(new JobStatus(false, false, 0, 0));
    }

    @Test
    void manyThreadsPipelineOnOneConnection() {
        worker().register("f", ONE.concurrency(64).inline(), ECHO);
        GearmanClient client = client(builder -> builder.bufferBytes(2048));
        List<CompletableFuture<List<Job>>> senders = IntStream.range(0, 4)
                .mapToObj(sender -> CompletableFuture.supplyAsync(
                        () -> IntStream.range(0, 1000)
                                .mapToObj(i -> client.submit("f", sender + ":" + i))
                                .toList(),
                        work -> new Thread(work).start()))
                .toList();
        for (int sender = 0; sender < 4; sender++) {
            for (int i = 0; i < 1000; i++) {
                assertThat(text(senders.get(sender).join().get(i))).isEqualTo(sender + ":" + i);
            }
        }
    }

    @Test
    void aCallbackThatThrowsHarmsNoJob() {
        worker().register("f", job -> {
            job.sendData("x");
            job.complete("done");
        });
        Job job = client().submit(Request.of("f", "").onData(data -> {
            throw new StackOverflowError("mine");
        }));
        assertThat(text(job)).isEqualTo("done");
        assertThat(log.lines).anyMatch(line -> line.startsWith("WARNING") && line.contains("mine"));
    }

    @Test
    void aCallbackThatWaitsForAResultIsRefused() {
        GearmanClient client = client();
        var waited = client.submit("f", "").result().thenApply(first -> text(client.submit("nobody", "")));
        worker().register("f", ECHO);
        // Joining would let this thread run the callback itself.
        Await.until("the callback", waited::isDone);
        assertThat(failure(waited, IllegalStateException.class)).hasMessageContaining("must not wait");
    }

    @Test
    void anInlineHandlerMayBeAClientsFirstUser() {
        GearmanClient inner = client();
        GearmanWorker worker = worker();
        worker.register("echo", ECHO);
        worker.register(
                "relay",
                ONE.inline(),
                job -> inner.submit("echo", "relayed")
                        .result()
                        .whenComplete(
                                (result, failure) -> job.complete(String.valueOf(failure == null ? result : failure))));
        assertThat(text(client().submit("relay", ""))).isEqualTo("relayed");
    }

    @Test
    void waitingForAResultReleasesTheCork() {
        GearmanClient client = client(builder -> builder.silenceTimeout(NEVER));
        queued(client, Request.of("f", ""));
        DeferredWakeups.around(() -> IntStream.range(0, 5).forEach(i -> queued(client, Request.of("f", ""))));
        assertThat(gearmand.total("f")).isEqualTo(6);
    }

    @Test
    void closeDeliversWhatWasSubmittedAndFailsTheRest() {
        GearmanClient client = client();
        Job waiting = client.submit(Request.of("fg", "").timeout(NEVER));
        IntStream.range(0, 500).forEach(i -> client.submit(Request.of("bg", "x").background()));
        client.close();
        assertThat(threads()).isEmpty();
        assertThat(gearmand.total("bg")).isEqualTo(500);
        failure(waiting.result(), ConnectionLost.class);
        failure(client.submit("fg", "").result(), ConnectionLost.class);
    }

    @Test
    void closeFromACallbackStillDelivers() {
        GearmanClient client = client();
        var last = client.submit("f", "").result().thenCompose(first -> {
            Job job = client.submit(Request.of("bg", "").background());
            client.close();
            return job.handle();
        });
        worker().register("f", ECHO);
        Await.until("the callback", last::isDone);
        assertThat(last.join()).startsWith("H:");
    }
}
