package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.TrustManagerFactory;
import org.gearsloth.gearman.GearmanException.ConnectionLost;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian's gearmand has no TLS of its own, so socat ends it. */
class TlsTest extends Rig {
    @TempDir
    Path dir;

    @Test
    void aTrustedCertificateCarriesJobsAndOutlivesIdleSpells() throws Exception {
        ServerAddress secure = terminator("IP:127.0.0.1").withTls(trustingIt());
        worker(builder -> builder.silenceTimeout(SILENCE), secure).register("f", ECHO);
        GearmanClient client = client(builder -> builder.silenceTimeout(SILENCE), secure);
        byte[] payload = randomBytes(1 << 20);
        assertThat(client.submit(Request.of("f", payload)).result().join().bytes())
                .isEqualTo(payload);
        // Reads time out between heartbeats, which must leave the TLS session whole.
        failure(
                client.submit(Request.of("nobody", "").timeout(SILENCE.dividedBy(3)))
                        .result(),
                GearmanException.TimedOut.class);
        assertThat(text(client.submit("f", "again"))).isEqualTo("again");
        assertThat(log.lines).noneMatch(line -> line.startsWith("WARNING"));
    }

    @Test
    void anUntrustedCertificateIsRefused() throws Exception {
        assertRefused(terminator("IP:127.0.0.1").withTls(SSLContext.getDefault()), "certification path");
    }

    @Test
    void aTrustedCertificateForAnotherHostIsRefused() throws Exception {
        assertRefused(terminator("DNS:other.invalid").withTls(trustingIt()), "127.0.0.1 found");
    }

    @Test
    void aContextThatWasNeverInitialisedIsReported() throws Exception {
        GearmanClient client = client(gearmand.address().withTls(SSLContext.getInstance("TLS")));
        assertThat(failure(client.submit("f", "").result(), ConnectionLost.class))
                .hasMessageContaining("not initialized");
    }

    private void assertRefused(ServerAddress server, String reason) {
        assertThat(failure(client(server).submit("f", "secret").result(), ConnectionLost.class))
                .hasMessageContaining(reason)
                .hasCauseInstanceOf(SSLHandshakeException.class);
        assertThat(gearmand.total("f")).isZero();
    }

    private ServerAddress terminator(String name) {
        String request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test"
                + " -keyout key.pem -out cert.pem -addext subjectAltName=" + name;
        Child openssl = Child.run(dir, Map.of(), request.split(" "));
        assertThat(openssl.awaitExit()).as("%s", openssl).isZero();
        int port = Ports.free();
        Child socat = own(Child.start(
                dir,
                Map.of(),
                "socat",
                "-d",
                "-d",
                "OPENSSL-LISTEN:" + port + ",bind=127.0.0.1,fork,reuseaddr,cert=cert.pem,key=key.pem,verify=0",
                "TCP:" + gearmand.address()));
        Await.until("socat to listen", () -> socat.err().contains("listening on"));
        return new ServerAddress("127.0.0.1", port, null);
    }

    private SSLContext trustingIt() throws Exception {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        try (InputStream pem = Files.newInputStream(dir.resolve("cert.pem"))) {
            store.setCertificateEntry(
                    "test", CertificateFactory.getInstance("X.509").generateCertificate(pem));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
