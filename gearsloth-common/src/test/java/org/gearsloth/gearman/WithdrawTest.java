package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.gearsloth.gearman.GearmanException.ConnectionLost;
import org.gearsloth.gearman.GearmanException.Failed;
import org.gearsloth.gearman.GearmanException.TimedOut;
import org.junit.jupiter.api.Test;

class WithdrawTest extends Rig {
    @Test
    void aQueuedJobNeverRuns() throws Exception {
        GearmanClient client = client();
        Job foreground = client.submit("f", "foreground");
        Job background = client.submit(Request.of("f", "background").background());
        Job late = client.submit(Request.of("f", "late").timeout(SILENCE.dividedBy(2)));
        assertThat(foreground.withdraw().join()).isTrue();
        assertThat(foreground.result()).isCancelled();
        assertThat(background.withdraw().join()).isTrue();
        failure(late.result(), TimedOut.class);
        assertThat(late.withdraw().join()).isTrue();
        queued(client, Request.of("f", "kept"));
        assertThat(hold(worker(), "f", ONE).take().payload().text()).isEqualTo("kept");
    }

    @Test
    void gearmand2IsMadeToDiscardTheJobAtOnceAndNoOther() throws Exception {
        ServerSocket listener = own(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
        GearmanClient client = client(ServerAddress.parse("127.0.0.1:" + listener.getLocalPort()));
        client.connect();
        Socket near = own(listener.accept());
        Socket far = own(new Socket(gearmand.address().host(), gearmand.port()));
        relayAsVersion2(near, far);
        relayAsVersion2(far, near);
        Job first = queued(client, Request.of("f", "first"));
        Job kept = queued(client, Request.of("f", "kept"));

        assertThat(first.withdraw().join()).isTrue();

        assertThat(gearmand.total("f")).isOne();
        assertThat(gearmand.workers("f")).isZero();
        worker().register("f", ECHO);
        assertThat(text(kept)).isEqualTo("kept");
    }

    private static void relayAsVersion2(Socket from, Socket to) {
        new Thread(() -> {
                    byte[] chunk = new byte[8192];
                    try {
                        for (int size; (size = from.getInputStream().read(chunk)) > 0; ) {
                            String text = new String(chunk, 0, size, ISO_8859_1);
                            to.getOutputStream()
                                    .write(text.replace("OK 1.", "OK 2.").getBytes(ISO_8859_1));
                        }
                    } catch (IOException e) {
                        // The test has closed the sockets.
                    }
                })
                .start();
    }

    @Test
    void aRunningOrFinishedJobKeepsItsResult() throws Exception {
        Job job = client().submit("f", "");
        WorkerJob held = hold(worker(), "f", ONE).take();
        assertThat(job.withdraw().join()).isFalse();
        held.complete("done");
        assertThat(text(job)).isEqualTo("done");
        assertThat(job.withdraw().join()).isFalse();
    }

    @Test
    void thoseWhoJoinedTheJobSeeItFail() {
        GearmanClient client = client();
        Job before = queued(client, Request.of("f", "").unique("u"));
        Job job = queued(client, Request.of("f", "").unique("u"));
        Job elsewhere = queued(client(), Request.of("f", "").unique("u"));
        assertThat(job.withdraw().join()).isTrue();
        failure(before.result(), Failed.class);
        failure(elsewhere.result(), Failed.class);
    }

    @Test
    void aResultAfterSomeoneElsesCancelDisturbsNothing() throws Exception {
        GearmanClient client = client();
        Job cancelled = client.submit("f", "");
        var jobs = hold(worker(), "f", ONE);
        WorkerJob held = jobs.take();
        gearmand.admin("cancel job " + held.handle());
        failure(cancelled.result(), Failed.class);
        Job next = queued(client, Request.of("f", ""));
        held.complete("stale");
        jobs.take().complete("fresh");
        assertThat(text(next)).isEqualTo("fresh");
    }

    @Test
    void inARaceWithAWorkerAJobRunsOrIsWithdrawnButNeverBoth() {
        Set<String> ran = ConcurrentHashMap.newKeySet();
        worker().register("f", ONE.inline(), job -> {
            ran.add(job.payload().text());
            job.complete(job.payload().bytes());
        });
        GearmanClient client = client();
        Set<String> kept = new HashSet<>(Set.of("last"));
        for (int i = 0; i < 500; i++) {
            Job job = client.submit("f", "job " + i);
            if (!job.withdraw().join()) {
                kept.add(text(job));
            }
        }
        text(client.submit("f", "last"));
        assertThat(ran).isEqualTo(kept);
    }

    @Test
    void aJobGrabbedJustBeforeTheCancelGoesOnToItsResult() throws Exception {
        Race race = raceUpToTheCancel();
        race.cancelSucceeds();
        race.server.respond(20, status(1, 1));
        assertThat(race.withdrawn.join()).isFalse();
        race.server.respond(13, "h\0done");
        assertThat(text(race.job)).isEqualTo("done");
    }

    @Test
    void aJobThatCompletesJustAfterTheCancelKeepsItsResult() throws Exception {
        Race race = raceUpToTheCancel();
        race.cancelSucceeds();
        race.server.respond(13, "h\0done");
        race.server.respond(20, status(0, 0));
        assertThat(race.withdrawn.join()).isFalse();
        assertThat(text(race.job)).isEqualTo("done");
    }

    @Test
    void aWorkersOwnFailureIsNotTakenForTheCancel() throws Exception {
        Race race = raceUpToTheCancel();
        race.cancelSucceeds();
        race.server.respond(14, "h\0its own");
        race.server.respond(20, status(0, 0));
        assertThat(race.withdrawn.join()).isFalse();
        assertThat(failure(race.job.result(), Failed.class)).hasMessageContaining("its own");
    }

    @Test
    void aJobThatFailsJustBeforeTheCancelHasFailed() throws Exception {
        Race race = raceUpToTheCancel();
        race.server.respond(14, "h");
        race.server.write("ERR UNKNOWN_JOB\r\n".getBytes(UTF_8));
        race.server.respond(17, "?");
        race.server.respond(20, status(0, 0));
        assertThat(race.withdrawn.join()).isFalse();
        failure(race.job.result(), Failed.class);
    }

    @Test
    void aConnectionLostMidwayFailsBothFutures() throws Exception {
        Race race = raceUpToTheCancel();
        race.server.respond(14, "h");
        race.server.close();
        failure(race.withdrawn, ConnectionLost.class);
        failure(race.job.result(), ConnectionLost.class);
    }

    private record Race(Wire server, Job job, CompletableFuture<Boolean> withdrawn) {
        void cancelSucceeds() throws IOException {
            server.respond(14, "h");
            server.write(new byte[] {'O', 'K', '\r', '\n'});
            server.respond(17, "?");
        }
    }

    /** These windows are microseconds wide on a real server, so the test plays its part. */
    private Race raceUpToTheCancel() throws IOException {
        ServerSocket listener = own(new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1")));
        GearmanClient client = client(
                builder -> builder.silenceTimeout(NEVER).recoverTime(NEVER),
                new ServerAddress("127.0.0.1", listener.getLocalPort(), null));
        client.connect();
        Wire server = own(new Wire(listener.accept()));
        server.respond(17, server.read().body());
        server.respond(27, server.read().body());
        Job job = client.submit("f", "");
        assertThat(server.read().type()).isEqualTo(7);
        server.respond(8, "h");
        CompletableFuture<Boolean> withdrawn = job.withdraw();
        assertThat(server.line()).isEqualTo("version\r");
        assertThat(server.read().type()).isEqualTo(16);
        server.write("OK 1.1.20\n".getBytes(ISO_8859_1));
        server.respond(17, "?");
        assertThat(server.read()).isEqualTo(new Wire.Message(15, "h"));
        server.respond(20, status(1, 0));
        assertThat(server.line()).isEqualTo("cancel job h\r");
        assertThat(server.read().type()).isEqualTo(16);
        assertThat(server.read()).isEqualTo(new Wire.Message(15, "h"));
        return new Race(server, job, withdrawn);
    }

    private static String status(int known, int running) {
        return String.join("\0", "h", "" + known, "" + running, "0", "0");
    }
}
