package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.ZoneOffset;
import java.util.Collections;
import java.util.function.IntFunction;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a submit accepts of workflows, failure hooks and the options of keys. Apostrophes stand for quotes. */
class StepsTest {
    private static final String STEP = "{'func_name':'a'}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'steps':{}                                                 | must be an array
            'steps':[S,[S,{'payload':1}]]                              | steps[1][1] is wrong. A task needs "func_name"
            'steps':[[[S]]]                                            | steps[0][0] is wrong. Expected a JSON object
            'steps':[{'func_name':'a','after':'soon'}]                 | steps[0] is wrong. "after"
            'steps':[{'func_name':'a','gearsloth':{'key':'k'}}]        | steps[0] is wrong. A step has no "key"
            'steps':[{'func_name':'a','gearsloth':{'every':1}}]        | cannot be a series
            'steps':[{'func_name':'a','gearsloth':{'steps':[S,7]}}]    | steps[0].steps[1] is wrong
            'steps':[{'func_name':'a','gearsloth':{'input':'result'}}] | there is none
            'steps':[S,{'func_name':'a','gearsloth':{'input':'status'}}] | can only be "result"
            'steps':[S,{'func_name':'a','payload':1,'gearsloth':{'input':'result'}}] | both a payload
            'on_failure':'refund'                                      | on_failure is wrong
            'on_failure':{'func_name':'a','gearsloth':{'input':'result'}} | can only be "status"
            'input':'result'                                           | applies only to a step
            'remember':'1d'                                            | needs a key, as in
            'key':'k','max_wait':5                                     | needs a key that is replaced
            'deliveries':0                                             | at least 1
            'deliveries':2                                             | differs from "runner_retry_count"
            'timeout':'2m'                                             | differs from "runner_retry_timeout"
            """)
    void aMistakeIsRefusedWithItsPlaceAndCause(String options, String message) {
        assertThatThrownBy(() -> submit(options.replace("S", STEP)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void twoNamesMayGiveTheSameValue() {
        TaskFields task = submit("'timeout':'1m','deliveries':'3'");

        assertThat(task.leaseMillis(0)).isEqualTo(60_000);
        assertThat(task.maxDeliveries()).isEqualTo(3);
    }

    @Test
    void theStepsOfAllLevelsCountTowardOneLimit() {
        String half = "'steps':[" + String.join(",", Collections.nCopies(Steps.MAX_STEPS / 2 - 1, STEP)) + "]";
        String nested = "{'func_name':'a','gearsloth':{" + half + "}}";

        submit("'steps':[" + nested + "," + nested + "]");
        assertThatThrownBy(() -> submit("'steps':[" + nested + "," + nested + "," + STEP + "]"))
                .hasMessageContaining("at most 10000 steps");
    }

    @Test
    void workflowsNestSixteenDeep() {
        IntFunction<String> nested =
                depth -> "'steps':[{'func_name':'a','gearsloth':{".repeat(depth) + "}}]".repeat(depth);

        submit(nested.apply(Steps.MAX_DEPTH));
        assertThatThrownBy(() -> submit(nested.apply(Steps.MAX_DEPTH + 1))).hasMessageContaining("at most 16 deep");
    }

    private static TaskFields submit(String options) {
        String json =
                "{'func_name':'f','runner_retry_count':3,'runner_retry_timeout':60,'gearsloth':{" + options + "}}";
        TaskFields task = TaskFields.parse(json.replace('\'', '"').getBytes(UTF_8));
        task.firstDue(0, ZoneOffset.UTC);
        return task;
    }
}
