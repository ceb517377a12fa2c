package org.gearsloth.injector.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.gearsloth.task.internal.TaskOptions;
import org.junit.jupiter.api.Test;

/** {@link HttpApiTest} holds every answer that it gets against the description too. */
class OpenApiTest {
    @Test
    void itDescribesExactlyTheRoutes() {
        List<String> described = new ArrayList<>();
        OpenApi.DOCUMENT
                .get("paths")
                .properties()
                .forEach(path -> path.getValue().properties().stream()
                        .filter(member -> !member.getKey().equals("parameters"))
                        .forEach(operation -> described.add(operation.getKey().toUpperCase(Locale.ROOT) + " "
                                + path.getKey() + " " + operation.getValue().has("parameters"))));

        assertThat(described)
                .containsExactlyInAnyOrderElementsOf(Stream.of(Route.values())
                        .map(route -> route.method + " " + route.template + " " + (route.queryParameter != null))
                        .toList());
    }

    @Test
    void itHasEveryOptionOfATask() {
        assertThat(OpenApi.properties("Options")).containsAll(TaskOptions.NAMES);
    }

    @Test
    void itTakesAWorkflowAndFindsAWrongOptionDeepInIt() {
        String workflow = """
                {"func_name": "order", "payload": {"n": 42}, "mine": 1, "gearsloth": {
                  "key": "order:42", "remember": "1d", "deliveries": 5, "timeout": 30,
                  "steps": [{"func_name": "charge"},
                            [{"func_name": "invoice"}, {"func_name": "stock"}],
                            {"func_name": "mail", "after": "1h", "gearsloth": {"input": "result"}}],
                  "on_failure": {"func_name": "refund"}}}""";

        assertThat(OpenApi.faults("Submission", workflow)).isEmpty();
        assertThat(OpenApi.faults("Submission", "[" + workflow + "]")).isEmpty();
        assertThat(OpenApi.faults("Submission", workflow.replace("input", "inptu")))
                .isNotEmpty();
    }
}
