package org.gearsloth.admin.internal.change;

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
            burst          | none | {"rate":"5/s","backoff":{"factor":2,"max":60}}
            backoff.max    | 1h   | {"rate":"5/s","burst":3,"backoff":{"factor":2,"max":"1h"}}
            backoff.factor | NONE | {"rate":"5/s","burst":3,"backoff":{"max":60}}
            """)
    void theOtherSettingsStay(String name, String value, String result) {
        assertThat(PolicyEdit.apply(OLD, Map.of(name, value)).map(Policy::json)).contains(result);
    }

    @Test
    void withoutItsLastSettingThereIsNoPolicy() {
        assertThat(PolicyEdit.apply(
                        OLD, Map.of("rate", "none", "burst", "none", "backoff.factor", "none", "backoff.max", "none")))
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                                     | 9    | {"runner_retry_timeout":9}
            {"runner_retry_timeout":5}             | 9    | {"runner_retry_timeout":9}
            {"timeout":5}                          | 9    | {"timeout":9}
            {"timeout":5,"runner_retry_timeout":5} | 9    | {"timeout":9}
            {"runner_retry_timeout":5,"fair":true} | none | {"fair":true}
            """)
    void aSettingWithTwoNamesIsChangedUnderTheOneThatIsStored(String old, String value, String result) {
        assertThat(PolicyEdit.apply(Policy.parse(Json.parse(old.getBytes(UTF_8))), Map.of("timeout", value))
                        .map(Policy::json))
                .contains(result);
    }

    @Test
    void removingARateDoesNotTakeItsBurstAlongInSilence() {
        assertThatThrownBy(() -> PolicyEdit.apply(OLD, Map.of("rate", "none"))).hasMessageContaining("needs a rate");
    }
}
