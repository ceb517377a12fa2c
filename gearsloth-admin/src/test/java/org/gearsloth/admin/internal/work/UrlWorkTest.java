package org.gearsloth.admin.internal.work;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
@Tag(Servers.TAG)
class UrlWorkTest {
    private static final byte[] KEY = "a key for this test only".getBytes(UTF_8);
    private static final String SECRET = "whsec_" + Base64.getEncoder().encodeToString(KEY);

    @AutoClose
    private final WorkRig rig = new WorkRig();

    private final List<Headers> requests = new CopyOnWriteArrayList<>();
    private HttpServer server;
    private String url;

    /** A payload of the form STATUS|HEADER|VALUE asks for that answer. Any other is echoed. */
    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        url = "http://127.0.0.1:" + server.getAddress().getPort();
        server.createContext("/", exchange -> {
            requests.add(exchange.getRequestHeaders());
            byte[] body = exchange.getRequestBody().readAllBytes();
            String[] wanted = new String(body, UTF_8).split("\\|");
            if (wanted.length == 3) {
                exchange.getResponseHeaders().set(wanted[1], wanted[2]);
            }
            exchange.sendResponseHeaders(wanted.length == 3 ? Integer.parseInt(wanted[0]) : 201, 0);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.createContext("/silent", exchange -> {});
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void aPostIsSignedAndItsAnswerIsTheResult() throws GeneralSecurityException {
        rig.serve(new UrlWork(url, new WebhookSecret(SECRET + " ")));
        String large = "ä".repeat(4 << 20);

        assertThat(rig.result("{\"n\":1}")).isEqualTo("{\"n\":1}");
        assertThat(rig.result("")).isEmpty();
        assertThat(rig.result(large).equals(large)).isTrue();

        Headers first = requests.get(0);
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(KEY, "HmacSHA256"));
        byte[] signature = mac.doFinal(("t1." + first.getFirst("webhook-timestamp") + ".{\"n\":1}").getBytes(UTF_8));
        assertThat(first.getFirst("webhook-id")).isEqualTo("t1");
        assertThat(first.getFirst("webhook-signature"))
                .isEqualTo("v1," + Base64.getEncoder().encodeToString(signature));
        assertThat(requests)
                .extracting(headers -> headers.getFirst("Content-Type"))
                .containsExactly("application/json", "application/octet-stream", "application/octet-stream");
    }

    @Test
    void theStatusSteersTheTask() {
        rig.serve(new UrlWork(url, null));

        assertThat(rig.result("429|Retry-After|90")).isEqualTo("{\"gearsloth\":{\"snooze\":90}}");
        assertThat(rig.result("503|Retry-After|0")).isEqualTo("{\"gearsloth\":{\"snooze\":1}}");
        assertThat(rig.result("410|a|b")).isEqualTo("{\"gearsloth\":{\"give_up\":\"The URL answered 410: 410|a|b\"}}");
        assertThat(rig.failure("503|Retry-After|soon")).endsWith("The URL answered 503: 503|Retry-After|soon");
        assertThat(rig.failure("500|Retry-After|5")).contains("answered 500");
        assertThat(rig.failure("307|Location|/elsewhere")).contains("307, and redirects are not followed");
        assertThat(requests).hasSize(6).noneMatch(headers -> headers.containsKey("webhook-signature"));
    }

    @Test
    void retryAfterMayBeADateOrAbsurd() {
        assertThat(UrlWork.retryAfter("Thu, 01 Jan 1970 00:02:00 GMT", Instant.EPOCH))
                .contains(Duration.ofMinutes(2));
        assertThat(UrlWork.retryAfter("9".repeat(40), Instant.EPOCH)).contains(Duration.ofDays(365));
    }

    @Test
    void aServerThatIsSilentOrDownFailsTheDeliveryWithoutShowingThePath() {
        rig.serve(new UrlWork(url + "/silent?token=s3cret", null), 1, Duration.ofSeconds(1));
        assertThat(rig.failure("")).contains("limit of 1s");

        server.stop(0);

        assertThat(rig.failure("")).contains(url, "refused").doesNotContain("s3cret");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"localhost/s3cret", "ftp://localhost/s3cret", "http://me:s3cret@localhost", "http://a b/s3cret"})
    void aBadUrlOrSecretIsRefusedAndNotShown(String text) {
        assertThatThrownBy(() -> new UrlWork(text, null))
                .isInstanceOf(BadInputException.class)
                .hasMessageNotContaining("s3cret");
        assertThatThrownBy(() -> new WebhookSecret(text + "!"))
                .hasMessageContaining("base64")
                .hasMessageNotContaining("s3cret");
    }
}
