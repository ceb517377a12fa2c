package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.submit.SubmitResult;
import org.junit.jupiter.api.Test;

/** A plug-in's store refuses by name what it cannot keep, and keeps the rest. */
class PlainRefusalsTest extends WorkflowCase {
    PlainRefusalsTest() {
        super(StoreKind.PLAIN);
    }

    @Test
    void aWorkflowIsRefusedAndTheTaskBesideItIsStored() {
        List<SubmitResult> results = ledger.add(List.of(
                desk.submission("{'func_name':'flow','gearsloth':{" + steps("['a']") + "}}"),
                desk.submission("{'func_name':'f'}")));

        assertThat(results.get(0))
                .isInstanceOfSatisfying(
                        SubmitResult.Refused.class,
                        refused -> assertThat(refused.reason()).contains("\"steps\"", "built-in store"));
        assertThat(desk.ids()).isEqualTo(((SubmitResult.Stored) results.get(1)).ids());
    }

    @Test
    void stepsThatAWorkerAddsFailItsTaskWhichCallsItsHook() {
        String id = desk.add("'gearsloth':{'on_failure':{'func_name':'alert'}}");

        addSteps(next("f"), "['a']");

        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(field(id, "last_error")).contains("built-in store");
        expect("alert");
    }

    @Test
    void thePauseOfAGroupIsRefused() {
        assertThatThrownBy(() -> ledger.setGroupPaused("f", "acme", true))
                .hasMessageContaining("A pause for one group needs a built-in store");
    }
}
