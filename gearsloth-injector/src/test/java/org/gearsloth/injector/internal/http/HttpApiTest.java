package org.gearsloth.injector.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.timeout;
import static org.mockito.Mockito.verify;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.gearsloth.engine.config.HttpSettings;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Ports;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class HttpApiTest {
    private static final String LATER = "{'func_name':'f','after':600}";
    private static final String TOKEN = "a-token-for-this-test";

    @Test
    void aTaskIsSubmittedMovedCancelledAndRemembered() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            JsonObject receipt = api.ok(Route.SUBMIT, "", "{'func_name':'f','delay':5}", "Content-Type", "text/x-any");
            String id = receipt.get("id").getAsString();
            assertThat(receipt.get("warnings").toString()).contains("delay");

            assertThat(api.ok(Route.RESCHEDULE, id, "{'at':'2100-01-02','key':'other'}")
                            .get("at")
                            .getAsString())
                    .startsWith("2100-01-02");
            assertThat(api.ok(Route.CANCEL, id, "").get("phase").getAsString()).isEqualTo("scheduled");
            assertThat(api.ok(Route.STATUS, id + "?wait=1h+30m", "")
                            .get("phase")
                            .getAsString())
                    .isEqualTo("cancelled");
        }
    }

    @Test
    void theDescriptionCoversAWorkflowAndAReplacedTask() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            String task = "{'func_name':'w','after':600,'gearsloth':{'key':'k','on_conflict':'replace','max_wait':'1h',"
                    + "'steps':[{'func_name':'a'},[{'func_name':'b'}]]}}";
            String first = api.submit(task);
            String second = api.submit(task);

            assertThat(api.ok(Route.STATUS, first, "").get("continued_as").getAsString())
                    .isEqualTo(second);
            assertThat(api.ok(Route.STATUS, second, "").get("phase").getAsString())
                    .isEqualTo("scheduled");
            assertThat(api.refused(400, Route.SUBMIT, "", task.replace("'func_name':'b'", "")))
                    .contains("steps[1][0]");
        }
    }

    @Test
    void anyKeyCanStandInAPath() throws IOException {
        List<String> keys = List.of("a/b c?#", "ä+%🦥", "../x", "17");
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            String tasks = keys.stream()
                    .map(key -> "{'func_name':'f','after':600,'gearsloth':{'every':'1h','key':'" + key + "'}}")
                    .collect(Collectors.joining(",", "\uFEFF\r\n[", "]\r\n"));
            JsonArray ids = api.ok(Route.SUBMIT, "", tasks).getAsJsonArray("ids");

            for (int i = 0; i < keys.size(); i++) {
                String key = URLEncoder.encode(keys.get(i), UTF_8)
                        .replace("+", "%20")
                        .replace("%2B", "+");
                assertThat(api.ok(Route.STATUS_BY_KEY, key, "").get("id")).isEqualTo(ids.get(i));
                assertThat(api.ok(Route.RESCHEDULE_BY_KEY, key, "{'after':'2h'}")
                                .get("id"))
                        .isEqualTo(ids.get(i));
                assertThat(api.ok(Route.CANCEL_BY_KEY, key, "").get("id")).isEqualTo(ids.get(i));
            }
            assertThat(api.injector.stored()).isZero();
        }
    }

    @Test
    void eachErrorHasItsCodeAndCauseAndStoresNothing() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            assertThat(api.refused(400, Route.SUBMIT, "", "")).contains("JSON");
            assertThat(api.refused(400, Route.SUBMIT, "", "[" + LATER + ",{'func_name':'f','after':'soon'}]"))
                    .contains("index 1", "after");
            assertThat(api.refused(400, Route.SUBMIT, "?wait=5", LATER)).contains("\"wait\"", "takes none");
            assertThat(api.refused(400, Route.STATUS, "x?wait=soon", "")).contains("wait");
            assertThat(api.refused(400, Route.STATUS_BY_KEY, "%E4", "")).contains("UTF-8");
            assertThat(api.refused(400, Route.STATUS_BY_KEY, "", "")).contains("key");
            assertThat(api.refused(400, Route.RESCHEDULE, "x", "{}")).contains("\"at\" or \"after\"");
            assertThat(api.refused(400, Route.RESCHEDULE, "x", "[1]")).contains("object");
            for (Route route : List.of(Route.STATUS, Route.CANCEL, Route.RESCHEDULE, Route.CANCEL_BY_KEY)) {
                assertThat(api.refused(404, route, "nothing", "{'after':1}")).contains("no such task");
            }
            HttpResponse<String> wrongMethod = api.send("PUT", "/v1/tasks/x", HttpRequest.BodyPublishers.noBody())
                    .join();
            assertThat(wrongMethod.statusCode()).isEqualTo(405);
            assertThat(wrongMethod.headers().firstValue("Allow")).contains("GET, DELETE, PATCH");
            assertThat(api.send("GET", "/", HttpRequest.BodyPublishers.noBody())
                            .join()
                            .body())
                    .contains("openapi.json");
            assertThat(api.injector.stored()).isZero();

            doReturn(List.of(new SubmitResult.Refused("It does not fit")))
                    .when(api.injector.ledger)
                    .add(any());
            assertThat(api.refused(400, Route.SUBMIT, "", LATER)).isEqualTo("It does not fit");
        }
    }

    @Test
    void withoutATokenNoOtherSiteGetsIn() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            assertThat(api.refused(403, Route.SUBMIT, "", LATER, "Origin", "https://other.test"))
                    .contains("Origin");
            api.refused(403, Route.STATUS, "x", "", "Sec-Fetch-Site", "cross-site");
            assertThat(ApiRig.status(api.raw("GET /v1/tasks/x HTTP/1.1\nHost: other.test\n\n")))
                    .isEqualTo(403);
            assertThat(ApiRig.status(api.raw("GET /v1/tasks/x HTTP/1.1\nHost: localhost\n\n")))
                    .isEqualTo(404);
            assertThat(api.injector.stored()).isZero();
        }
    }

    @Test
    void aTokenGuardsAllButTheDescriptionUnderAnyHostName() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder().put("http_token", TOKEN))) {
            assertThat(api.call(Route.SUBMIT, "", LATER).headers().firstValue("WWW-Authenticate"))
                    .contains("Bearer");
            api.refused(401, Route.STATUS, "x", "", "Authorization", "Bearer " + TOKEN + "x");
            api.refused(403, Route.SUBMIT, "", LATER, "Authorization", "Bearer " + TOKEN, "Origin", "null");
            assertThat(api.injector.stored()).isZero();

            api.ok(Route.SUBMIT, "", LATER, "Authorization", "bearer " + TOKEN);
            String named = " HTTP/1.1\nHost: scheduler.test\n";
            assertThat(ApiRig.status(api.raw("GET /v1/openapi.json" + named + "\n")))
                    .isEqualTo(200);
            assertThat(ApiRig.status(api.raw("GET /v1/tasks/x" + named + "Authorization: Bearer " + TOKEN + "\n\n")))
                    .isEqualTo(404);
        }
    }

    @Test
    void settingsThatCannotWorkAreRefusedBeforeTheStart() throws IOException {
        assertThatThrownBy(() -> HttpApi.check(new HttpSettings(new InetSocketAddress(Ports.free()), null)))
                .hasMessageContaining("requires a token");
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            InetSocketAddress taken = new InetSocketAddress("127.0.0.1", api.port);
            assertThatThrownBy(() -> HttpApi.check(new HttpSettings(taken, "too short")))
                    .hasMessageContaining("16 to 1,000")
                    .hasMessageNotContaining("too short");
            assertThatThrownBy(() -> HttpApi.check(new HttpSettings(taken, null)))
                    .hasMessageContaining("Cannot serve HTTP on 127.0.0.1:" + api.port);
        }
    }

    @Test
    void anOversizedBodyIsRefusedBeforeItHasArrived() throws IOException {
        int limit = 200_000;
        try (ApiRig api = new ApiRig(new JsonBuilder().put("max_task_bytes", limit))) {
            String largest = LATER + " ".repeat(limit - LATER.length());
            api.submit(largest);

            assertThat(api.refused(413, Route.SUBMIT, "", largest + " ")).contains("max_task_bytes", "200000");
            api.refused(413, Route.SUBMIT, "", largest.repeat(100));
            assertThat(ApiRig.status(
                            api.raw("POST /v1/tasks HTTP/1.1\nHost: localhost\nContent-Length: 99999999999\n\n")))
                    .isEqualTo(413);
            HttpRequest.BodyPublisher unannounced =
                    HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[10 * limit]));
            assertThat(api.send("POST", "/v1/tasks", unannounced).join().statusCode())
                    .isEqualTo(413);
            assertThat(api.injector.stored()).isOne();
        }
    }

    @Test
    void waitingCallsAndStalledClientsHoldUpNoSubmit() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            String id = api.submit(LATER);
            List<Socket> waiting = new ArrayList<>();
            for (int i = 0; i < 2000; i++) {
                waiting.add(api.raw("GET /v1/tasks/" + id + "?wait=60 HTTP/1.1\nHost: localhost\n\n"));
            }
            for (int i = 0; i < 700; i++) {
                api.raw("POST /v1/tasks HTTP/1.1\nHo");
                api.raw("POST /v1/tasks HTTP/1.1\nHost: localhost\nContent-Length: 16000000\n\n[{");
            }

            assertThat(api.ok(Route.SUBMIT, "", "[" + (LATER + ",").repeat(999) + LATER + "]")
                            .getAsJsonArray("ids"))
                    .hasSize(1000);
            assertThat(waiting.get(0).getInputStream().available()).isZero();
            api.ok(Route.CANCEL, id, "");
            for (Socket socket : waiting) {
                assertThat(ApiRig.status(socket)).isEqualTo(200);
            }
        }
    }

    @Test
    void aStopFinishesASubmitAndSendsWaitingCallsElsewhere() throws IOException {
        try (ApiRig api = new ApiRig(new JsonBuilder())) {
            String id = api.submit(LATER);
            var waiting = api.send("GET", "/v1/tasks/" + id + "?wait=60", HttpRequest.BodyPublishers.noBody());
            verify(api.injector.ledger, timeout(60_000)).status(any(), any());
            doAnswer(call -> {
                        new Thread(api.injector::close).start();
                        waiting.join();
                        return api.injector.real.add(call.getArgument(0));
                    })
                    .when(api.injector.ledger)
                    .add(any());

            api.submit(LATER);

            assertThat(waiting.join().statusCode()).isEqualTo(503);
            assertThat(waiting.join().headers().firstValue("Retry-After")).isPresent();
            OpenApi.assertDescribes(Route.STATUS, waiting.join());
        }
    }
}
