package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The policies that are refused, and why. */
class PolicyTest extends LedgerCase {

    PolicyTest() {
        super(StoreKind.PLAIN);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        'concurrency':0             | concurrency          | such as 10
        'group_concurrency':1.5     | group_concurrency    | such as 10
        'runner_retry_count':-1     | runner_retry_count   | such as 10
        'rate':100                  | rate                 | such as 100/m
        'rate':'0/s'                | rate                 | such as 100/m
        'rate':'5/M'                | rate                 | such as 100/m
        'burst':5                   | burst                | needs a rate
        'expires':0                 | expires              | such as 5m
        'runner_retry_timeout':'0s' | runner_retry_timeout | such as 5m
        'backoff':{'factor':0.5}    | factor               | at least 1
        'history':'no'              | history              | true or false
        'ordered':true,'group_concurrency':2 | group_concurrency | such as 2
        """)
    void aBadSettingIsNamedWithWhatWouldDo(String members, String name, String advice) {
        assertThatThrownBy(() -> desk.policy(members))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(name, advice);
    }

    @Test
    void anAdapterWithoutTheCapabilitiesRefusesPoliciesByName() {
        assertThatThrownBy(() -> desk.policy("'retry_delay':1"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("cannot keep policies");
        assertThat(ledger.policies().stored()).isEmpty();
    }

    @Test
    void aCompositeRefusesLimitsWithTheReason() {
        String members = "[{'db':'sqlite','db_id':'a','dbopt':%s},{'db':'sqlite','db_id':'b','dbopt':%<s}]"
                .formatted("{'db_name':'in-memory'}");
        Desk composite = own(Ledgers.open("composite", Options.parse("dbopt", Desk.json(members)), clock, true));

        for (String limit : List.of("'rate':'1/s'", "'fair':true", "'ordered':true", "'group_rate':'1/s'")) {
            assertThatThrownBy(() -> composite.policy(limit))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("a rate or a setting for groups", "each member sends");
        }
        assertThat(composite.ledger().policies().stored()).isEmpty();
    }
}
