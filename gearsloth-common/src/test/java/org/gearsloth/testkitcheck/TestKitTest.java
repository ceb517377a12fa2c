package org.gearsloth.testkitcheck;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Field;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Ports;
import org.gearsloth.testkit.Proxy;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In a package of its own, so that it stays out of the kit's jar. */
class TestKitTest {
    @Test
    void awaitNamesWhatNeverCame() {
        assertThatThrownBy(() -> Await.until("rain", Duration.ZERO, () -> false))
                .hasMessageContaining("rain");
    }

    @Test
    void aPortIsNotGivenAgainBeforeItsServerListens() throws ReflectiveOperationException {
        Field cursor = Ports.class.getDeclaredField("cursor");
        cursor.setAccessible(true);
        int start = cursor.getInt(null);
        int port = Ports.free();

        // As in another JVM that happens to look in the same place.
        cursor.setInt(null, start);

        assertThat(Ports.free()).isNotEqualTo(port);
    }

    @Test
    void childCarriesBytesAndSignals(@TempDir Path dir) {
        byte[] bytes = {0, -1, 10};
        assertThat(Child.run(dir, Map.of(), bytes, "cat").outBytes()).isEqualTo(bytes);
        try (Child cat = Child.start(dir, Map.of(), "cat")) {
            cat.freeze();
            cat.write("hello".getBytes(UTF_8));
            cat.thaw();
            Await.until("the echo", () -> cat.out().equals("hello"));
            assertThat(cat.terminate()).isEqualTo(143);
        }
        assertThatThrownBy(() -> Child.run(dir, Map.of(), "no-such-program")).hasMessageContaining("Debian package");
    }

    @Test
    @Tag(Servers.TAG)
    void gearmandCountsWorkersAndRestarts() throws IOException {
        try (Gearmand server = Gearmand.start();
                Socket worker = send(server.port(), "\0REQ\0\0\0\1\0\0\0\1f")) {
            server.awaitWorkers("f");
            assertThat(server.total("f")).isZero();
            server.restart();
            assertThat(worker.getInputStream().read()).isEqualTo(-1);
            assertThat(server.workers("f")).isZero();
        }
    }

    @Test
    @Tag(Servers.TAG)
    void proxyLosesARequestOrItsReply() throws IOException {
        try (Gearmand server = Gearmand.start();
                Proxy proxy = Proxy.to(server.port())) {
            proxy.cutBefore("lost".getBytes(UTF_8));
            try (Socket client = send(proxy.port(), backgroundJob("lost"))) {
                assertThat(client.getInputStream().read()).isEqualTo(-1);
            }
            proxy.cutAfter("kept".getBytes(UTF_8));
            try (Socket client = send(proxy.port(), backgroundJob("kept"))) {
                assertThat(client.getInputStream().read()).isEqualTo(-1);
            }
            Await.until("the job", () -> server.total("kept") == 1);
            assertThat(server.admin("status")).doesNotContain("lost");
            try (Socket client = send(proxy.port(), backgroundJob("kept"))) {
                assertThat(client.getInputStream().read()).isZero();
            }
        }
    }

    @Test
    @Tag(Servers.TAG)
    void proxyCutsOnlyTheConnectionThatSentEveryMarker() throws IOException {
        try (Gearmand server = Gearmand.start();
                Proxy proxy = Proxy.to(server.port())) {
            proxy.cutBefore("aim".getBytes(UTF_8), "fire".getBytes(UTF_8));
            for (String function : List.of("fire", "aim", "fire", "fire aim")) {
                try (Socket client = send(proxy.port(), backgroundJob(function))) {
                    assertThat(client.getInputStream().read()).as(function).isZero();
                }
            }
            try (Socket client = send(proxy.port(), backgroundJob("aim fire"))) {
                assertThat(client.getInputStream().read()).isEqualTo(-1);
            }
        }
    }

    @Test
    @Tag(Servers.TAG)
    void mariaDbKeepsItsDataOverARestart() {
        try (MariaDb server = MariaDb.start()) {
            String table = server.createDatabase() + ".t";
            server.sql("CREATE TABLE " + table + " (n INT); INSERT INTO " + table + " VALUES (7)");
            server.restart();
            assertThat(server.sql("SELECT n FROM " + table)).isEqualTo("7");
        }
    }

    private static String backgroundJob(String function) {
        return "\0REQ\0\0\0\22\0\0\0" + (char) (function.length() + 3) + function + "\0\0x";
    }

    private static Socket send(int port, String text) throws IOException {
        Socket socket = new Socket("127.0.0.1", port);
        socket.setSoTimeout(60_000);
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return socket;
    }
}
