package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.gearsloth.gearman.GearmanException.ServerError;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Gearmand;
import org.junit.jupiter.api.Test;

class JobServerTest extends Rig {
    private final GearmanClient client = client();
    private final JobServer server = client.servers().get(0);

    @Test
    void echoesAnyBytes() {
        for (int size : List.of(0, 1, 100_000)) {
            assertThat(server.echo(randomBytes(size)).join().bytes()).isEqualTo(randomBytes(size));
        }
    }

    @Test
    void setsAKnownOptionAndReportsAnUnknownOne() {
        assertThat(failure(server.option("nonsense"), ServerError.class).code()).isEqualTo("UNKNOWN_OPTION");
        assertThat(server.option("exceptions").join()).isEqualTo("exceptions");
    }

    @Test
    void adminResultsAreTyped() throws Exception {
        IntStream.range(0, 3).forEach(i -> queued(client, Request.of("f", "")));
        GearmanWorker worker = worker();
        hold(worker, "f", ONE).take();
        worker.setId("me");
        Await.until("the id", () -> gearmand.admin("workers").contains(" me "));
        assertThat(server.status().join()).containsExactly(new FunctionStatus("f", 2, 1, 1));
        assertThat(server.version().join()).matches("\\d+\\.\\d+\\S*");
        assertThat(server.workers().join())
                .map(row -> row.address() + " " + row.id() + " " + row.functions())
                .contains("127.0.0.1 me [f]", "127.0.0.1 - []");
        assertThatIllegalArgumentException().isThrownBy(() -> worker.setId("two words"));
    }

    @Test
    void aFunctionsNameCannotEndAListEarly() {
        List.of("a\n.\nb", "ERR x", "tab\there", "plain").forEach(name -> queued(client, Request.of(name, "")));
        assertThat(server.status().join()).map(FunctionStatus::function).contains("ERR x", "tab\there", "plain");
        assertThat(server.version().join()).matches("\\d+\\.\\d+\\S*");
    }

    @Test
    void aWorkerWithVeryManyFunctionsIsListed() throws Exception {
        Wire worker = own(new Wire(gearmand.address()));
        for (int i = 0; i < 500; i++) {
            worker.request(1, "x".repeat(100) + i);
        }
        worker.request(16, "sync");
        worker.read();
        assertThat(server.workers().join()).anyMatch(row -> row.functions().size() == 500);
    }

    @Test
    void adminTextSharesTheConnectionWithPackets() {
        JobServer threaded =
                client(own(Gearmand.start("-t", "4")).address()).servers().get(0);
        List<CompletableFuture<String>> answers = IntStream.range(0, 200)
                .mapToObj(i -> threaded.submit(Request.of("f", "x"))
                        .handle()
                        .thenCombine(
                                threaded.status(),
                                (handle, rows) -> handle.replaceAll(".*:", "") + "="
                                        + rows.get(0).queued()))
                .toList();
        for (int i = 1; i <= 200; i++) {
            assertThat(answers.get(i - 1).join()).isEqualTo(i + "=" + i);
        }
    }

    @Test
    void aBadAdminCommandFailsAlone() {
        assertThat(failure(server.admin("nonsense", line -> {}), ServerError.class)
                        .code())
                .isEqualTo("UNKNOWN_COMMAND");
        assertThatIllegalArgumentException().isThrownBy(() -> server.admin("status\nversion", line -> {}));
        assertThat(server.status().join()).isEmpty();
    }

    @Test
    void clientAndWorkerLogUnderTheirOwnClassNames() {
        List<String> names = new CopyOnWriteArrayList<>();
        List<Logger> loggers = List.of(
                Logger.getLogger(GearmanClient.class.getName()), Logger.getLogger(GearmanWorker.class.getName()));
        for (Logger logger : loggers) {
            logger.setFilter((LogRecord entry) -> !names.add(entry.getLoggerName()));
            own(() -> logger.setFilter(null));
        }
        gearmand.kill();
        List<ServerAddress> down = List.of(gearmand.address());
        own(GearmanClient.builder().servers(down).build()).connect();
        own(GearmanWorker.builder().servers(down).build()).register("f", ECHO);
        Await.until("two warnings", () -> names.size() == 2);
        assertThat(names).containsOnly(GearmanClient.class.getName(), GearmanWorker.class.getName());
    }

    @Test
    void addressesAreReadOrRefusedWithAReason() {
        assertThat(List.of("host", "host:1", ":2", "[::1]:3", ""))
                .map(text -> ServerAddress.parse(text).toString())
                .containsExactly("host:4730", "host:1", "localhost:2", "[::1]:3", "localhost:4730");
        for (String bad : List.of("host:0", "host:65536", "host:port", "::1", "a b", "tcp://host")) {
            assertThatIllegalArgumentException().as(bad).isThrownBy(() -> ServerAddress.parse(bad));
        }
    }
}
