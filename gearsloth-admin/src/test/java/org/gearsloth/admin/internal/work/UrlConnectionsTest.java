package org.gearsloth.admin.internal.work;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.WorkerJob;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Posts to a server that takes one request on each connection, and does not say that it will close it. */
@Timeout(60)
class UrlConnectionsTest {
    private final AtomicInteger requests = new AtomicInteger();
    private volatile boolean answers = true;
    private ServerSocket server;
    private UrlWork work;

    @BeforeEach
    void listen() throws IOException {
        server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
        work = new UrlWork("http://127.0.0.1:" + server.getLocalPort() + "/", null);
        new Thread(this::serve).start();
    }

    @AfterEach
    void close() throws IOException {
        server.close();
    }

    @Test
    void aConnectionThatWasAboutToCloseFailsNoDelivery() throws Exception {
        for (int i = 0; i < 5; i++) {
            assertThat(post()).isInstanceOf(Work.Succeeded.class);
        }
        assertThat(requests).hasValue(5);
    }

    @Test
    void aNewConnectionThatClosesFailsTheDeliveryAtOnce() throws Exception {
        answers = false;

        assertThat(post()).isInstanceOf(Work.Failed.class);
        assertThat(requests).hasValue(1);
    }

    private Work.Outcome post() throws Exception {
        WorkerJob job = mock(WorkerJob.class);
        when(job.payload()).thenReturn(Payload.of(new byte[0]));
        when(job.taskId()).thenReturn(Optional.of("task"));
        try (Output output = new Output()) {
            Work.Attempt attempt = work.begin(job, output);
            Optional<Work.Outcome> outcome = Optional.empty();
            while (outcome.isEmpty()) {
                outcome = attempt.poll();
            }
            return outcome.get();
        }
    }

    private void serve() {
        while (!server.isClosed()) {
            try (Socket socket = server.accept()) {
                BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
                if (in.lines().anyMatch(String::isEmpty)) {
                    requests.incrementAndGet();
                }
                if (answers) {
                    socket.getOutputStream().write("HTTP/1.0 200 OK\r\nContent-Length: 0\r\n\r\n".getBytes(US_ASCII));
                    // The close comes as late as it can: when the next request is on its way.
                    socket.setSoTimeout(1000);
                    in.read();
                }
            } catch (IOException closed) {
                // The next connection is served all the same.
            }
        }
    }
}
