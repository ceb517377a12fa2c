package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Workflows whose steps fail, vanish or are steered by hand, and failure hooks. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#limiting")
class WorkflowFailureTest extends WorkflowCase {
    private static final String HOOK = "'on_failure':{'func_name':'hook'}";

    WorkflowFailureTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void aFailureWaitsForItsNeighboursAndARetryGoesOnFromThereAfterTheHook() {
        String id = flow("['a',['b','c'],'d']", "'on_failure':{'func_name':'hook','gearsloth':{'input':'status'}}");
        finish(next("a"), "");
        List<Dispatch> pair = expect("b", "c");

        giveUp(pair.get(0));
        expect();
        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);
        finish(pair.get(1), "");
        Dispatch hook = next("hook");
        assertThat(payload(hook)).contains(id, "\"phase\":\"failed\"", "Step b", "no stock");
        finish(hook, "");

        assertThat(retry(id)).isEqualTo(id);
        Dispatch again = next("b");
        assertThat(field(pair.get(0).id(), "continued_as")).isEqualTo(again.id());
        finish(again, "");
        finish(next("d"), "");
        assertThat(desk.phase(id)).isEqualTo(Phase.SUCCEEDED);
        assertNothingIsLeft();
    }

    @Test
    void retryingAStepRevivesTheWorkflowsAroundItWithItsInput() {
        String id = flow("[{'func_name':'inner','gearsloth':{" + steps("['a'," + taking("b") + "]") + "}},'c']");
        finish(next("a"), "seven");
        Dispatch step = next("b");
        giveUp(step);
        assertThat(field(id, "last_error")).contains("Step inner", "Step b", "no stock");

        retry(step.id());

        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);
        Dispatch again = next("b");
        assertThat(payload(again)).isEqualTo("seven");
        finish(again, "");
        next("c");
    }

    @Test
    void retryingAWorkflowReachesItsNestedSteps() {
        String id = desk.add("");
        addSteps(next("f"), "['g']");
        addSteps(next("g"), "[['a','b']]");
        List<Dispatch> pair = expect("a", "b");
        giveUp(pair.get(0));
        finish(pair.get(1), "");

        retry(id);

        finish(next("a"), "");
        assertThat(desk.phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cancelled", "expired", "purged"})
    void aStepThatIsGoneFailsTheWorkflowAndRunsAgainOnARetry(String how) {
        String id = flow("['a',{'func_name':'b','gearsloth':{'input':'result','expires':60}},'c']");
        finish(next("a"), "seven");
        Dispatch step = next("b");
        switch (how) {
            case "expired" -> desk.tell(step, Kind.FAILED, 61_000);
            case "purged" -> {
                giveUp(step);
                desk.cancel(step.id());
            }
            default -> desk.cancel(step.id());
        }
        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(field(id, "last_error")).contains("Step b", how.equals("purged") ? "no stock" : how);

        retry(id);

        Dispatch again = next("b");
        assertThat(again.id()).isNotEqualTo(step.id());
        assertThat(payload(again)).isEqualTo("seven");
        finish(again, "");
        next("c");
    }

    @Test
    void aRescheduledStepStaysInItsWorkflow() {
        String id = flow("['a','b']");
        Dispatch step = next("a");

        retry(step.id());
        finish(step, "too late");

        finish(next("a"), "");
        next("b");
        assertThatThrownBy(() -> retry(id))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("running");
    }

    @Test
    void aLateSuccessOfAFailedStepLetsItsWorkflowGoOn() {
        flow("['a','b']", "'deliveries':1");
        Dispatch step = next("a");
        desk.tell(step, Kind.FAILED, -1);

        finish(step, "");

        next("b");
    }

    @Test
    void prunedRecordsDoNotMakeAStepRunAgain() {
        String id = flow("[['a','b'],'c']");
        List<Dispatch> pair = expect("a", "b");
        finish(pair.get(0), "");
        giveUp(pair.get(1));
        ledger.stores().get(0).forget(List.of(id, pair.get(0).id(), pair.get(1).id()));

        retry(id);

        finish(next("b"), "");
        next("c");
    }

    @Test
    void aStepThatWasDeletedByHandIsStartedAgainAtTheNextCheck() {
        flow("[['a','b']]");
        List<Dispatch> pair = expect("a", "b");
        ledger.stores().get(0).write(store -> {
            store.delete(List.of(pair.get(0).id()));
            return true;
        });

        clock.advance(600_000);

        next("a");
    }

    @Test
    void aCancelOrAReplacementEndsEveryStepAndCallsNoHook() {
        String many = String.join(",", Collections.nCopies(1200, "'a'"));
        String nested = "{'func_name':'inner','gearsloth':{" + steps("['b'," + taking("c") + "]") + "}}";
        String id = flow("[[" + many + "," + nested + "],'d']", HOOK, "'key':'k'");
        List<Dispatch> sent = sendAll();
        finish(
                sent.stream()
                        .filter(step -> step.function().equals("b"))
                        .findFirst()
                        .orElseThrow(),
                "saved");

        String other = flow("['e']", "'key':'k','on_conflict':'replace'", HOOK);
        Dispatch last = next("e");
        assertThat(desk.cancel(other)).isEqualTo(State.RUNNING);

        assertThat(List.of(id, other, last.id(), sent.get(700).id()))
                .map(desk::phase)
                .containsOnly(Phase.CANCELLED);
        assertNothingIsLeft();
    }

    @Test
    void purgingAFailedWorkflowTakesItsStepsAndResultsAlong() {
        String id = flow("['a'," + taking("b") + "]");
        finish(next("a"), "saved");
        giveUp(next("b"));

        desk.cancel(id);

        assertNothingIsLeft();
    }

    @Test
    void aCancelThatRacesTheLastStepGivesOneEnd() {
        Desk other = open("");
        for (int round = 0; round < 15; round++) {
            String id = flow("['a']", HOOK);
            Dispatch step = next("a");
            CompletableFuture<?> elsewhere = CompletableFuture.runAsync(() -> other.succeed(step, null));
            boolean cancelled = ledger.cancel(Desk.id(id)).isPresent();
            elsewhere.join();

            assertThat(List.of(id, step.id()))
                    .map(desk::phase)
                    .containsOnly(cancelled ? Phase.CANCELLED : Phase.SUCCEEDED);
        }
        assertNothingIsLeft();
    }

    @Test
    void aResultThatCannotBePassedOnFailsTheWorkflowWithTheCause() {
        String binary = flow("[['a']," + taking("b") + "]");
        desk.succeed(next("a"), new byte[] {(byte) 0xff});
        assertThat(field(binary, "last_error")).contains("steps[0][0]", "not UTF-8");

        if (kind != StoreKind.REPLICATED) {
            String large = flow("['a'," + taking("b") + "]");
            desk.succeed(next("a"), new byte[Workflows.MAX_RESULT_BYTES + 1]);
            assertThat(field(large, "last_error")).contains("steps[0]", "1 MiB");
        }
        expect();
    }

    @Test
    void resultsThatAreTooLargeTogetherFailTheWorkflow() {
        String id = flow("[[" + String.join(",", Collections.nCopies(43, "'a'")) + "]," + taking("b") + "]");

        sendAll().forEach(step -> finish(step, "x".repeat(400_000)));

        assertThat(field(id, "last_error")).contains("together", "16 MiB");
        expect();
    }

    @Test
    void wrongStepsFromAWorkerFailItsTaskWithTheirPlace() {
        String id = desk.add("'payload':'mine','gearsloth':{" + HOOK + "}");

        addSteps(next("f"), "['a',['b',{'payload':1}]]");

        assertThat(desk.phase(id)).isEqualTo(Phase.FAILED);
        assertThat(field(id, "last_error")).contains("steps[1][1]", "func_name");
        assertThat(payload(next("hook"))).isEqualTo("mine");
    }

    @Test
    void aHookRunsOnceForEachFinalFailureOrExpiryAndNeverForARetryOrACancel() {
        desk.add("'payload':'failed','gearsloth':{'deliveries':2,'retry_delay':0," + HOOK + "}");
        desk.tell(next("f"), Kind.FAILED, -1);
        Dispatch last = next("f");
        desk.tell(last, Kind.FAILED, -1);
        desk.tell(last, Kind.FAILED, -1);
        assertThat(payload(next("hook"))).isEqualTo("failed");

        desk.cancel(desk.add("'gearsloth':{" + HOOK + "}"));
        desk.add("'gearsloth':{'expires':1,'on_failure':{'func_name':'hook','gearsloth':{'input':'status'}}}");
        clock.advance(1000);
        assertThat(payload(next("hook"))).contains("\"phase\":\"expired\"");
    }

    @Test
    void hooksWithOneKeyAreOneTask() {
        String task =
                "{'func_name':'f','gearsloth':{'expires':1,'on_failure':{'func_name':'hook','gearsloth':{'key':'alert'}}}}";
        desk.addAll(task, task, task);

        clock.advance(1000);

        next("hook");
    }
}
