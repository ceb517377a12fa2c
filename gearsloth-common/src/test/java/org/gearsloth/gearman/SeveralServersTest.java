package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.gearsloth.gearman.GearmanException.ConnectionLost;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Gearmand;
import org.junit.jupiter.api.Test;

/** What a client or a worker does on every one of its servers. */
class SeveralServersTest extends Rig {
    private final Gearmand second = own(Gearmand.start());
    private final ServerAddress[] both = {gearmand.address(), second.address()};

    @Test
    void aUniqueIdIsFoundOnAnyServerAndIsNotCalledUnknownWhileOneIsDown() {
        GearmanClient client = client(both);
        Job job = client.servers().get(1).submit(Request.of("f", "").unique("u"));
        job.handle().join();
        assertThat(List.of(gearmand.total("f"), second.total("f"))).containsExactly(0, 1);
        assertThat(client.statusByUnique("u").join().queued()).isTrue();
        assertThat(client.statusByUnique("other").join().known()).isFalse();

        gearmand.kill();

        assertThat(client.statusByUnique("u").join().queued()).isTrue();
        failure(client.statusByUnique("other"), ConnectionLost.class);
    }

    @Test
    void aWorkerJoinsAServerThatWasDownAndItsChangesReachAll() {
        second.kill();
        GearmanWorker worker = worker(both);
        worker.register("kept", job -> job.complete(job.server().toString()));
        worker.register("removed", ECHO);
        gearmand.awaitWorkers("kept", "removed");
        second.restart();
        second.awaitWorkers("kept", "removed");

        worker.setId("me");
        worker.unregister("removed").join();

        for (JobServer server : client(both).servers()) {
            assertThat(text(server.submit(Request.of("kept", "")))).isEqualTo(server.toString());
            Await.until(
                    "one named connection to " + server,
                    () -> server.workers().join().stream()
                            .filter(connection -> !connection.functions().isEmpty())
                            .map(connection -> connection.id() + connection.functions())
                            .toList()
                            .equals(List.of("me[kept]")));
        }
    }

    @Test
    void noRequestToAClosedClientIsLeftHanging() {
        GearmanClient unused = client(both);
        GearmanClient used = client(both);
        used.statusByUnique("u").join();

        for (GearmanClient client : List.of(unused, used)) {
            client.close();
            Job job = client.submit(Request.of("f", "").timeout(NEVER));
            assertThat(failure(job.result(), ConnectionLost.class).wasSent()).isFalse();
            List.of(
                            job.handle(),
                            job.status(),
                            job.withdraw(),
                            client.statusByUnique("u"),
                            job.server().version())
                    .forEach(future -> failure(future, ConnectionLost.class));
        }
    }
}
