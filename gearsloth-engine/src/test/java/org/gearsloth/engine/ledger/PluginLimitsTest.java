package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.AdditionalAnswers.delegatesTo;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.mock;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a plug-in's store refuses by name, though it has every capability of the released interface. */
class PluginLimitsTest extends WorkflowCase {
    PluginLimitsTest() {
        super(StoreKind.SQLITE);
    }

    @BeforeEach
    void hideWhatOnlyBuiltInStoresHave() {
        StoreLedger real = ledger.stores().get(0);
        Store plugin = new Store() {
            @Override
            public <T> T write(Function<Transaction, T> work) {
                return real.write(full -> {
                    Transaction released = mock(Transaction.class, delegatesTo(full));
                    Queues queues = mock(Queues.class, delegatesTo(full.queues().orElseThrow()));
                    doReturn(Optional.of(queues)).when(released).queues();
                    return work.apply(released);
                });
            }

            @Override
            public void close() {}
        };
        ledger = new StoreLedger("plugin", plugin, real.settings(), clock);
        desk = new Desk(ledger, clock);
    }

    @Test
    void aWorkflowIsRefusedAndTheTaskBesideItIsStored() {
        List<SubmitResult> results = ledger.add(List.of(
                desk.submission("{'func_name':'flow','gearsloth':{" + steps("['a']") + "}}"),
                desk.submission("{'func_name':'f'}")));

        assertThat(results.get(0))
                .isInstanceOf(SubmitResult.Refused.class)
                .asString()
                .contains("\"steps\"");
        assertThat(results.get(1)).isInstanceOf(SubmitResult.Stored.class);
        assertThat(desk.rows()).hasSize(1);
    }

    @Test
    void stepsThatAWorkerAddsFailItsTask() {
        String id = desk.add("");

        addSteps(next("f"), "['a']");

        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(field(id, "last_error")).contains("A workflow needs a built-in store");
    }

    @Test
    void groupSettingsAndAGroupsPauseAreRefused() {
        for (String setting : List.of("'fair':true", "'ordered':true", "'group_rate':'1/s'")) {
            assertThatThrownBy(() -> desk.policy(setting))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageStartingWith(Desk.json(setting.split(":", 2)[0]) + " needs a built-in store");
        }
        assertThatThrownBy(() -> ledger.setGroupPaused("f", "acme", true))
                .hasMessageStartingWith("A pause for one group needs a built-in store");
        assertThat(ledger.policies().stored()).isEmpty();
    }
}
