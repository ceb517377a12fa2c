package org.gearsloth.admin.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyEditTest {
    private static final Policy OLD = Policy.parse(
            Json.parse("{\"rate\":\"5/s\",\"burst\":3,\"backoff\":{\"factor\":2,\"max\":60}}".getBytes(UTF_8)));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            concurrency    | 10   | {"rate":"5/s","burst":3,"backoff":{"factor":2,"max":60},"concurrency":10}
            rate           | none | {"backoff":{"factor":2,"max":60}}
            backoff.max    | 1h   | {"rate":"5/s","burst":3,"backoff":{"factor":2,"max":"1h"}}
            backoff.factor | NONE | {"rate":"5/s","burst":3}
            """)
    void theOtherSettingsStay(String name, String value, String result) {
        assertThat(PolicyEdit.apply(OLD, Map.of(name, value)).map(Policy::json)).contains(result);
    }

    @Test
    void withoutItsLastSettingThereIsNoPolicy() {
        assertThat(PolicyEdit.apply(OLD, Map.of("rate", "none", "backoff.factor", "none")))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            concurrency | 0           | such as 10
            rate        | 5/fortnight | such as 100/m
            burst       | 4           | needs a rate
            expires     | 1", "x": "2 | "expires"
            """)
    void nonsenseIsRefusedWithAnExample(String name, String value, String message) {
        assertThatThrownBy(() -> PolicyEdit.apply(Policy.NONE, Map.of(name, value)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
