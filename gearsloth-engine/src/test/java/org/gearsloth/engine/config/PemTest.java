package org.gearsloth.engine.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.gearsloth.config.internal.Pem;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PemTest {
    @TempDir
    static Path dir;

    private static Path cert;
    private static Path key;

    @BeforeAll
    static void makeCertificate() throws Exception {
        Path file = dir.resolve("store.p12");
        List<String> keytool = new ArrayList<>();
        keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        keytool.addAll(
                List.of("-genkeypair -alias a -keyalg EC -dname CN=test -storepass secret -keystore".split(" ")));
        keytool.add(file.toString());
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        char[] password = "secret".toCharArray();
        KeyStore store = KeyStore.getInstance(file.toFile(), password);
        cert = Files.writeString(
                dir.resolve("cert.pem"),
                pem("CERTIFICATE", store.getCertificate("a").getEncoded()));
        key = Files.writeString(
                dir.resolve("key.pem"),
                pem("PRIVATE KEY", store.getKey("a", password).getEncoded()));
    }

    private static String pem(String label, byte[] bytes) {
        return "A note\r\n-----BEGIN " + label + "-----\r\n"
                + Base64.getMimeEncoder().encodeToString(bytes) + "\r\n-----END " + label + "-----\r\n";
    }

    private static SSLContext configured(String tls) {
        SharedFlags flags = new SharedFlags(List.of(), Map.of());
        Arguments.parse(new String[] {"--servers={\"tls\":" + tls + "}"}, flags);
        return flags.config().servers().get(0).tls();
    }

    @Test
    void trustsTheJvmOrNothing() throws Exception {
        assertThat(configured("true")).isSameAs(SSLContext.getDefault());
        assertThat(configured("false")).isNull();
    }

    @Test
    void shakesHandsWithAClientCertificate() throws Exception {
        SSLContext context = configured("{\"ca\":\"%s\",\"cert\":\"%s\",\"key\":\"%s\"}".formatted(cert, cert, key));
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (var server = (SSLServerSocket) context.getServerSocketFactory().createServerSocket(0, 1, loopback)) {
            server.setNeedClientAuth(true);
            FutureTask<String> peer = new FutureTask<>(() -> {
                try (SSLSocket accepted = (SSLSocket) server.accept()) {
                    return accepted.getSession().getPeerPrincipal().getName();
                }
            });
            new Thread(peer).start();
            try (Socket client = context.getSocketFactory().createSocket(loopback, server.getLocalPort())) {
                assertThat(client.getInputStream().read()).isEqualTo(-1);
            }
            assertThat(peer.get()).isEqualTo("CN=test");
        }
    }

    @Test
    void saysWhatIsWrongWithAFile() throws Exception {
        byte[] stranger = KeyPairGenerator.getInstance("EC")
                .generateKeyPair()
                .getPrivate()
                .getEncoded();
        assertThatThrownBy(() -> Pem.context(null, Pem.read(cert), Pem.of("k", pem("PRIVATE KEY", stranger))))
                .hasMessageContaining("does not belong");
        assertThatThrownBy(() -> Pem.context(null, Pem.read(cert), Pem.of("k", pem("RSA PRIVATE KEY", stranger))))
                .hasMessageContaining("openssl pkcs8");
        assertThatThrownBy(() -> Pem.read(key).trustStore()).hasMessageContaining("found no certificate");
        assertThatThrownBy(() -> Pem.of("c", pem("CERTIFICATE", stranger)).trustStore())
                .hasMessage("c: certificate 1 is damaged");
    }
}
