package org.gearsloth.injector.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The injector in this process, on SQLite and a real job server. */
@Timeout(120)
@Tag(Servers.TAG)
class GearmanFunctionsTest {
    private final Gearmand gearmand = Gearmand.start();
    private final GearmanClient client =
            GearmanClient.builder().servers(List.of(gearmand.address())).build();
    private final List<String> warnings = new CopyOnWriteArrayList<>();

    @AfterEach
    void close() {
        client.close();
        gearmand.close();
    }

    @Test
    void eachFunctionAnswersInItsOwnForm() {
        try (InjectorProcess injector = new InjectorProcess("{}", gearmand.address())) {
            String id = call(Functions.SUBMIT, "{'func_name':'f','delay':5,'gearsloth':{'key':'k'}}")
                    .join();
            assertThat(warnings).singleElement().asString().contains("delay");
            assertThat(call(Functions.SUBMIT_MANY, "[{'func_name':'f','gearsloth':{'key':'k'}}]")
                            .join())
                    .isEqualTo("[\"" + id + "\"]");
            assertThat(call(Functions.STATUS, "{'key':'k'}").join()).contains(id, "no_worker");
            assertThat(call(Functions.RESCHEDULE, "{'key':'k','at':'2100'}").join())
                    .contains("2100-01-01");
            assertThat(call(Functions.CANCEL, "{'key':'k'}").join()).contains("\"scheduled\"");
            assertThat(injector.stored()).isZero();
        }
    }

    @Test
    void aRefusalIsAWarningAndAFailure() {
        try (InjectorProcess injector = new InjectorProcess("{}", gearmand.address())) {
            assertThatThrownBy(call(Functions.SUBMIT, "[{'func_name':'f'}]")::join)
                    .hasCauseInstanceOf(GearmanException.Failed.class);
            assertThat(warnings).singleElement().asString().contains("Expected a JSON object");
            assertThat(injector.stored()).isZero();
        }
    }

    @Test
    void aWaitOutlivesItsInjector() {
        CompletableFuture<String> waiting;
        try (InjectorProcess first = new InjectorProcess("{}", gearmand.address())) {
            String id = call(Functions.SUBMIT, "{'func_name':'f','after':600}").join();
            waiting = call(Functions.STATUS, "{'id':'" + id + "','wait':60}");
            Await.until("the wait", () -> gearmand.running(Functions.STATUS) == 1);
            assertThat(first.stored()).isOne();
        }
        try (InjectorProcess second = new InjectorProcess("{}", gearmand.address())) {
            // The second injector has an empty store of its own.
            assertThat(waiting.join()).contains("\"phase\":\"unknown\"");
        }
    }

    private CompletableFuture<String> call(String function, String json) {
        return client.submit(Request.of(function, json.replace('\'', '"')).onWarning(text -> warnings.add(text.text())))
                .result()
                .thenApply(Payload::text);
    }
}
