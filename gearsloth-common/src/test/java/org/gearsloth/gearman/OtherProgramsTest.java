package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.gearsloth.gearman.GearmanException.Failed;
import org.gearsloth.gearman.GearmanException.Raised;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both directions against the {@code gearman} command and PHP's extension, and the manual's example. */
class OtherProgramsTest extends Rig {
    private static final Path HERE = Path.of(".");
    /** The command copies its whole input for every kilobyte it reads; these spare it the page faults. */
    private static final Map<String, String> ROOMY_HEAP =
            Map.of("MALLOC_MMAP_THRESHOLD_", "33000000", "MALLOC_TRIM_THRESHOLD_", "200000000");

    @TempDir
    Path dir;

    /** libgearman takes seconds to send 10 MB, so the exchanges run side by side. */
    @ParameterizedTest
    @ValueSource(ints = {0, 4096, 10_000_000})
    void payloadsPassUnchangedInBothDirections(int size) throws Exception {
        byte[] payload = randomBytes(size);
        Path file = Files.write(dir.resolve("payload"), payload);
        Stream.<Runnable>of(
                        () -> theCommandCallsOurWorker(payload),
                        () -> ourClientCallsTheCommand(payload),
                        () -> theCommandAnswersOurClient(payload, file),
                        () -> phpCallsOurWorker(payload),
                        () -> ourClientCallsPhp(payload))
                .map(exchange -> CompletableFuture.runAsync(exchange, work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private void theCommandCallsOurWorker(byte[] payload) {
        worker().register(
                        "from-command", job -> job.complete(marked(job.payload().bytes())));
        Child command = Child.run(HERE, ROOMY_HEAP, payload, gearman("from-command"));
        assertThat(command.awaitExit()).as(command.err()).isZero();
        assertSame(command.outBytes(), marked(payload));
    }

    private void ourClientCallsTheCommand(byte[] payload) {
        Job job = queued(client(), Request.of("to-command", payload));
        assertSame(
                Child.run(HERE, Map.of(), gearman("to-command", "-w", "-c", "1"))
                        .outBytes(),
                payload);
        assertThat(text(job)).isEmpty();
    }

    private void theCommandAnswersOurClient(byte[] payload, Path file) {
        own(Child.start(HERE, ROOMY_HEAP, gearman("cat", "-w", "--", "cat", file.toString())));
        assertSame(client().submit("cat", "").result().join().bytes(), payload);
    }

    /** PHP's client refuses to send an empty payload, so its requests have one byte more than the results. */
    private void phpCallsOurWorker(byte[] payload) {
        worker().register("from-php", job -> {
            byte[] request = job.payload().bytes();
            job.complete(Arrays.copyOf(request, request.length - 1));
        });
        Child php = Child.run(HERE, Map.of(), marked(payload), php("GearmanClient", """
                echo $peer->doNormal('from-php', stream_get_contents(STDIN));
                exit($peer->returnCode());
                """));
        assertThat(php.awaitExit()).as(php.err()).isZero();
        assertSame(php.outBytes(), payload);
    }

    private void ourClientCallsPhp(byte[] payload) {
        own(Child.start(HERE, Map.of(), php("GearmanWorker", """
                $peer->addFunction('to-php', fn($job) => $job->workload());
                while ($peer->work());
                """)));
        assertSame(
                client().submit(Request.of("to-php", payload)).result().join().bytes(), payload);
    }

    @Test
    void ourClientHearsAllThatPhpSends() {
        own(Child.start(HERE, Map.of(), php("GearmanWorker", """
                $peer->addFunction('f', function ($job) {
                    $job->sendData('part');
                    $job->sendStatus(1, 2);
                    $job->sendWarning('careful');
                    $job->workload() == 'raise' ? $job->sendException("a\\0b") : $job->sendFail();
                });
                while (true) $peer->work();
                """)));
        GearmanClient client = client();
        List<String> heard = new CopyOnWriteArrayList<>();
        Job failing = client.submit(Request.of("f", "fail")
                .onData(data -> heard.add(data.text()))
                .onStatus((done, all) -> heard.add(done + "/" + all)));
        assertThat(failure(failing.result(), Failed.class)).hasMessageContaining("careful");
        assertThat(heard).containsExactly("part", "1/2");
        assertThat(failure(client.submit("f", "raise").result(), Raised.class).data())
                .containsExactly('a', 0, 'b');
    }

    @Test
    void aClientThatDidNotAskForExceptionsSeesAFailure() throws Exception {
        worker().register("f", job -> job.raise("boom"));
        Wire client = own(new Wire(gearmand.address()));
        client.request(7, "f\0\0x");
        String handle = client.read().body();
        assertThat(client.read()).isEqualTo(new Wire.Message(14, handle + "\0"));
    }

    @Test
    void theReverseExamplePrintsOnlyTheReversedText() {
        Child example = Child.run(
                HERE,
                Map.of(),
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-ea",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                "../docs/examples/Reverse.java",
                gearmand.address().toString(),
                "hello");
        assertThat(example.awaitExit()).as("%s", example).isZero();
        assertThat(example.out()).isEqualTo("olleh\n");
        assertThat(example.err()).isEmpty();
    }

    private String[] gearman(String function, String... arguments) {
        return Stream.concat(
                        Stream.of("gearman", "-h", "127.0.0.1", "-p", "" + gearmand.port(), "-f", function),
                        Stream.of(arguments))
                .toArray(String[]::new);
    }

    private String[] php(String type, String script) {
        String connect = "$peer = new %s(); $peer->addServer('127.0.0.1', %d);".formatted(type, gearmand.port());
        return new String[] {"php", "-r", connect + script};
    }

    /** Keeps ten megabytes out of a failure's message. */
    private static void assertSame(byte[] actual, byte[] expected) {
        assertThat(Arrays.mismatch(actual, expected))
                .as("first difference in %d bytes", actual.length)
                .isEqualTo(-1);
    }

    private static byte[] marked(byte[] bytes) {
        byte[] marked = Arrays.copyOf(bytes, bytes.length + 1);
        marked[bytes.length] = '!';
        return marked;
    }
}
