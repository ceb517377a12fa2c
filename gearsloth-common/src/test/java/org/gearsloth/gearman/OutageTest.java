package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.gearsloth.gearman.GearmanException.ConnectionLost;
import org.gearsloth.gearman.GearmanException.TimedOut;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.Proxy;
import org.junit.jupiter.api.Test;

/** Servers that are down, slow, silent or confused. */
class OutageTest extends Rig {

    @Test
    void sequenceUsesTheFirstServerThatIsUpAndReturnsToIt() {
        Gearmand second = own(Gearmand.start());
        GearmanClient client = client(gearmand.address(), second.address());
        assertThat(ports(client, 2)).containsOnly(gearmand.port());
        gearmand.kill();
        Await.until("the loss", () -> !client.servers().get(0).isConnected());
        assertThat(ports(client, 2)).containsOnly(second.port());
        gearmand.restart();
        Await.until("the return", client.servers().get(0)::isConnected);
        assertThat(ports(client, 2)).containsOnly(gearmand.port());
    }

    @Test
    void roundRobinTakesTurnsAndRestsAFailedServer() {
        Gearmand second = own(Gearmand.start());
        GearmanClient client = client(
                builder -> builder.balancing(Balancing.ROUND_ROBIN).recoverTime(NEVER),
                gearmand.address(),
                second.address());
        assertThat(ports(client, 4)).containsExactly(gearmand.port(), second.port(), gearmand.port(), second.port());
        gearmand.restart();
        Await.until("the loss", () -> !client.servers().get(0).isConnected());
        assertThat(ports(client, 4)).containsOnly(second.port());
    }

    @Test
    void equalHandlesOnTwoServersAreDifferentJobs() {
        Gearmand second = own(Gearmand.start());
        GearmanClient client =
                client(builder -> builder.balancing(Balancing.ROUND_ROBIN), gearmand.address(), second.address());
        Job one = queued(client, Request.of("f", "one"));
        Job two = queued(client, Request.of("f", "two").unique("u"));
        assertThat(one.handle().join()).isEqualTo(two.handle().join());
        assertThat(client.statusByUnique("u").join().queued()).isTrue();
        worker(second.address(), gearmand.address()).register("f", ECHO);
        assertThat(List.of(text(one), text(two))).containsExactly("one", "two");
        second.kill();
        failure(client.statusByUnique("u"), ConnectionLost.class);
    }

    @Test
    void aRestartFailsOpenJobsAndTheirHandlesMeanNothingAfterIt() {
        GearmanClient client = client(builder -> builder.recoverTime(NEVER));
        Job old = queued(client, Request.of("f", ""));
        gearmand.kill();
        failure(old.result(), ConnectionLost.class);
        assertThat(failure(client.submit("f", "").result(), ConnectionLost.class))
                .hasMessageContaining("Cannot reach job server " + gearmand.address());
        gearmand.restart();
        assertThat(client.submit("f", "").handle().join())
                .isEqualTo(old.handle().join());
        failure(old.status(), ConnectionLost.class);
        failure(old.withdraw(), ConnectionLost.class);
    }

    @Test
    void aJobResubmittedTheMomentItIsLostGetsANewConnection() {
        Proxy proxy = own(Proxy.to(gearmand.port()));
        GearmanClient client = client(builder -> builder.recoverTime(NEVER), proxy.address());
        for (int i = 0; i < 30; i++) {
            Job job = queued(client, Request.of("f", ""));
            proxy.cut();
            failure(job.result(), ConnectionLost.class);
        }
    }

    @Test
    void aSilentConnectionIsGivenUpAndAnIdleOneIsKept() {
        Proxy proxy = own(Proxy.to(gearmand.port()));
        Job idle = queued(client(builder -> builder.silenceTimeout(SILENCE)), Request.of("idle", "kept"));
        GearmanWorker worker = worker(builder -> builder.silenceTimeout(SILENCE), proxy.address());
        worker.register("f", ECHO);
        gearmand.awaitWorkers("f");
        GearmanClient client = client(builder -> builder.silenceTimeout(SILENCE), proxy.address());
        Job lost = queued(client, Request.of("nobody", ""));
        proxy.silence();
        assertThat(failure(lost.result(), ConnectionLost.class)).hasMessageContaining("silent");
        assertThat(text(client.submit("f", "again"))).isEqualTo("again");
        worker().register("idle", ECHO);
        assertThat(text(idle)).isEqualTo("kept");
    }

    @Test
    void aFrozenServerThatStillAcceptsIsPassedOver() {
        Gearmand frozen = own(Gearmand.start());
        frozen.freeze();
        GearmanClient client =
                client(builder -> builder.connectTimeout(Duration.ofSeconds(1)), frozen.address(), gearmand.address());
        assertThat(ports(client, 2)).containsOnly(gearmand.port());
    }

    @Test
    void aWorkerRegistersAgainAndDropsTheResultOfAnAbandonedJob() throws Exception {
        GearmanWorker worker = worker();
        worker.setId("me");
        var jobs = hold(worker, "f", ONE.concurrency(2));
        client().submit("f", "");
        WorkerJob stale = jobs.take();
        gearmand.restart();
        Job job = client().submit("f", "");
        WorkerJob fresh = jobs.take();
        assertThat(fresh.handle()).isEqualTo(stale.handle());
        assertThat(List.of(stale.isAbandoned(), fresh.isAbandoned())).containsExactly(true, false);
        stale.complete("stale");
        fresh.complete("fresh");
        assertThat(text(job)).isEqualTo("fresh");
        assertThat(gearmand.admin("workers")).contains(" me : f");
    }

    @Test
    void aJobCutOffHalfwayLeaksNeitherItsPlaceNorItsMemory() throws Exception {
        ServerSocket listener = own(new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1")));
        var jobs = hold(
                worker(
                        builder -> builder.silenceTimeout(NEVER),
                        new ServerAddress("127.0.0.1", listener.getLocalPort(), null)),
                "f",
                ONE.maxHeldBytes(5));
        byte[] job = Wire.frame("\0RES", 31, "h\0f\0\0payload");
        byte[] garbage = Wire.frame("\0RES", 999, "");
        for (byte[] answer : List.of(Arrays.copyOf(job, job.length - 1), garbage, job)) {
            try (Wire server = new Wire(listener.accept())) {
                server.respond(17, server.read().body());
                assertThat(List.of(server.read().type(), server.read().type())).containsExactly(1, 30);
                server.write(answer);
            }
        }
        assertThat(jobs.take().payload().text()).isEqualTo("payload");
    }

    @Test
    void listenersAndTheLogHearOfEachOutageOnce() throws Exception {
        BlockingQueue<String> events = new LinkedBlockingQueue<>();
        GearmanWorker worker = worker(builder -> builder.listener(new ConnectionListener() {
            @Override
            public void connect() {
                events.add("connect");
            }

            @Override
            public void disconnect() {
                events.add("disconnect");
            }

            @Override
            public void serverUp(ServerAddress server) {
                events.add("up " + server.port());
            }

            @Override
            public void serverDown(ServerAddress server, GearmanException cause) {
                events.add("down " + server.port());
            }
        }));
        worker.register("a", ECHO);
        worker.register("b", ECHO);
        gearmand.awaitWorkers("a", "b");
        gearmand.kill();
        Await.until("the outage", () -> events.contains("disconnect"));
        gearmand.restart();
        gearmand.awaitWorkers("a", "b");
        worker.close();
        String up = "up " + gearmand.port();
        assertThat(events).containsExactly(up, "connect", "down " + gearmand.port(), "disconnect", up, "connect");
        assertThat(log.lines).filteredOn(line -> line.startsWith("WARNING")).hasSize(1);
    }

    @Test
    void aFullBufferHoldsTheSenderUntilTheServerReadsAgain() {
        Flood flood = floodUntilHeld();
        gearmand.thaw();
        flood.last.join().handle().join();
        assertThat(gearmand.total("f")).isEqualTo(2);
    }

    @Test
    void aHeldSenderIsFreedByItsTimeoutAnInterruptOrTheLossOfTheServer() {
        Flood flood = floodUntilHeld();
        failure(flood.client.submit(Request.of("f", "").timeout(SOON)).result(), TimedOut.class);
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> flood.client.submit("f", "")).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        gearmand.kill();
        failure(flood.last.join().result(), ConnectionLost.class);
    }

    private record Flood(GearmanClient client, CompletableFuture<Job> last) {}

    /** Freezes the server, and returns while a second thread is held inside a submit. */
    private Flood floodUntilHeld() {
        GearmanClient client = client(builder -> builder.bufferBytes(1024).silenceTimeout(NEVER));
        queued(client, Request.of("first", ""));
        gearmand.freeze();
        // More than the kernel's buffers take, so the connection stays full.
        client.submit(Request.of("f", new byte[48 << 20]));
        CompletableFuture<Job> last = new CompletableFuture<>();
        Thread sender = new Thread(() -> last.complete(client.submit("f", "held")));
        sender.start();
        Await.until("the sender to be held", () -> sender.getState() == Thread.State.TIMED_WAITING);
        assertThat(last).isNotDone();
        return new Flood(client, last);
    }

    private static List<Integer> ports(GearmanClient client, int jobs) {
        return IntStream.range(0, jobs)
                .mapToObj(i ->
                        queued(client, Request.of("f", "")).server().address().port())
                .toList();
    }
}
