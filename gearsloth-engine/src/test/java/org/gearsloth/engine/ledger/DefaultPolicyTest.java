package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The policy that lies under every function's own. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#limiting")
class DefaultPolicyTest extends WorkflowCase {
    DefaultPolicyTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aTasksFieldWinsThenItsFunctionsPolicyThenTheDefault() {
        setDefault("'timeout':30,'deliveries':1");
        desk.policy("'timeout':20");
        desk.addAll(
                "{'func_name':'e','gearsloth':{'timeout':10,'deliveries':2}}",
                "{'func_name':'f'}",
                "{'func_name':'g'}");
        ledger.setPolicy("e", policy("'timeout':20,'deliveries':1"));

        List<Dispatch> sent = expect("e", "f", "g");

        assertThat(sent).map(Dispatch::timeoutMillis).containsExactly(10_000L, 20_000L, 30_000L);
        assertThat(sent).map(Dispatch::isLast).containsExactly(false, true, true);
    }

    @Test
    void aFunctionCanKeepTheHistoryThatTheDefaultTurnsOff() {
        setDefault("'history':false");
        desk.policy("'history':true");
        List<String> ids = desk.addAll("{'func_name':'f'}", "{'func_name':'g'}");

        finishAll(expect("f", "g"));

        assertThat(ids).map(desk::phase).containsExactly(Phase.SUCCEEDED, Phase.UNKNOWN);
    }

    @Test
    void limitsAreRefusedAndChangeNothing() {
        setDefault("'deliveries':3");

        for (String limit : List.of(
                "'concurrency':1",
                "'rate':'1/s'",
                "'group_concurrency':1",
                "'group_rate':'1/s'",
                "'fair':true",
                "'ordered':true")) {
            assertThatThrownBy(() -> setDefault(limit))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("takes no limits", "as in");
        }
        assertThat(ledger.policies().of("f").defaults().deliveries()).isEqualTo(3);
    }

    private void setDefault(String members) {
        ledger.setPolicy(FunctionPolicies.DEFAULT, policy(members));
    }

    private static Policy policy(String members) {
        return Policy.parse(Json.parse(Desk.json("{" + members + "}").getBytes(UTF_8)));
    }
}
