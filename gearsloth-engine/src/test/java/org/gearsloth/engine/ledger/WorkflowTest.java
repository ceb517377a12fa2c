package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.gearman.Priority;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Workflows that go well. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#capable")
class WorkflowTest extends WorkflowCase {
    WorkflowTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void stepsRunInOrderAndThoseOfAnInnerArraySideBySide() {
        String id = flow("['a',['b','c'],[],'d']");

        Dispatch first = next("a");
        assertThat(payload(first)).isEqualTo("42");
        assertThat(field(first.id(), "workflow")).isEqualTo(id);
        finish(first, "");
        List<Dispatch> pair = expect("b", "c");
        finish(pair.get(1), "");
        expect();
        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);
        assertThat(field(id, "steps")).isEqualTo("{\"total\":4,\"succeeded\":2,\"failed\":0}");
        finish(pair.get(0), "");
        finish(next("d"), "sent");

        assertThat(desk.phase(id)).isEqualTo(Phase.SUCCEEDED);
        assertThat(field(id, "result")).isEqualTo("sent");
        assertThat(field(id, "steps")).isEqualTo("{\"total\":4,\"succeeded\":4,\"failed\":0}");
        assertThat(field(first.id(), "workflow")).isEqualTo(id);
        assertNothingIsLeft();
    }

    @Test
    void aWorkflowWithNothingToDoSucceedsAtOnce() {
        List<String> ids = List.of(flow("[]"), flow("[[],[]]"));

        expect();

        assertThat(ids).map(desk::phase).containsOnly(Phase.SUCCEEDED);
    }

    @Test
    void aStepTakesTheWorkflowsSettingsUnlessItHasItsOwn() {
        flow(
                "[['a',{'func_name':'b','payload':null,'runner_retry_count':9,'gearsloth':{'timeout':7,'priority':'low'}}]]",
                "'timeout':'1m','deliveries':2,'retry_delay':3,'priority':'high','group':'ada','expires':'1h'");

        List<Dispatch> sent = expect("a", "b");

        assertThat(sent)
                .extracting(
                        Dispatch::timeoutMillis,
                        step -> step.task().maxDeliveries(),
                        step -> step.sent().content().priority(),
                        WorkflowCase::payload)
                .containsExactly(tuple(60_000L, 2, Priority.HIGH, "42"), tuple(7000L, 9, Priority.LOW, "null"));
        assertThat(sent).allSatisfy(step -> {
            assertThat(step.sent().group()).isEqualTo("ada");
            assertThat(step.task().options().retryDelayMillis()).isEqualTo(3000);
            assertThat(step.expires()).isZero();
        });
    }

    @Test
    void aStepsDelayCountsFromItsTurn() {
        flow("['a',{'func_name':'b','after':60}]");
        Dispatch first = next("a");
        clock.advance(100_000);
        finish(first, "");

        clock.advance(59_000);
        expect();
        clock.advance(1001);
        next("b");
    }

    @Test
    void resultsArePassedOnByteForByteWithNoHistory() {
        desk = open("'history':false,");
        ledger = desk.ledger();
        byte[] binary = new byte[200_000];
        new Random(1).nextBytes(binary);
        flow("['a'," + taking("b") + ",['c','d']," + taking("e") + "]");

        desk.succeed(next("a"), binary);
        Dispatch second = next("b");
        assertThat(second.task().payload()).isEqualTo(binary);
        finish(second, "");
        List<Dispatch> pair = expect("c", "d");
        finish(pair.get(1), "\"two\"\n");
        finish(pair.get(0), "yksi ä");
        Dispatch last = next("e");

        assertThat(JsonParser.parseString(payload(last)).getAsJsonArray())
                .extracting(JsonElement::getAsString)
                .containsExactly("yksi ä", "\"two\"\n");
        finish(last, "");
        assertNothingIsLeft();
    }

    @Test
    void aNestedWorkflowCountsAsOneStepAndPassesItsResultOn() {
        String id = flow("[{'func_name':'inner','gearsloth':{" + steps("['a','b']") + "}}," + taking("c") + "]");

        finish(next("a"), "");
        finish(next("b"), "from b");

        assertThat(payload(next("c"))).isEqualTo("from b");
        assertThat(field(id, "steps")).isEqualTo("{\"total\":2,\"succeeded\":1,\"failed\":0}");
    }

    @Test
    void aStepThatIsDeliveredTwiceCountsOnce() {
        flow("[['a','b'],'c']");
        List<Dispatch> pair = expect("a", "b");
        desk.tell(pair.get(0), Kind.LOST, 0);
        Dispatch again = next("a");

        finish(pair.get(0), "");
        finish(again, "");

        expect();
        finish(pair.get(1), "");
        next("c");
    }

    @Test
    void aWorkerThatRunsTwiceAddsItsStepsOnce() {
        String id = desk.add("'payload':'mine'");
        Dispatch first = next("f");
        desk.tell(first, Kind.LOST, 0);
        Dispatch second = next("f");

        addSteps(first, "[['a','b']]");
        addSteps(second, "[['a','b']]");
        finish(second, "too late");

        List<Dispatch> pair = expect("a", "b");
        assertThat(pair).map(WorkflowCase::payload).containsOnly("mine");
        assertThat(desk.phase(id)).isEqualTo(Phase.RUNNING);
        finishAll(pair);
        assertThat(desk.phase(id)).isEqualTo(Phase.SUCCEEDED);
        assertNothingIsLeft();
    }

    @Test
    void aLoopDeeperThanOneCommitCanUnwindEnds() {
        String id = desk.add("");
        for (int round = 0; round < 130; round++) {
            addSteps(desk.sendAll(1).get(0), "['f']");
        }
        finish(next("f"), "last page");

        assertThat(desk.phase(id)).as("after the first commit").isEqualTo(Phase.RUNNING);
        desk.keepUp();
        assertThat(field(id, "result")).isEqualTo("last page");
        assertNothingIsLeft();
    }

    @Test
    void aFanOutThatTakesSeveralCommitsStartsEachStepOnceInAnyProcess() {
        String many = String.join(",", Collections.nCopies(150, "'a'"));
        String id = desk.addAll("{'func_name':'flow','payload':'" + "x".repeat(60_000) + "','gearsloth':{"
                        + steps("[[" + many + "],'b']") + "}}")
                .get(0);

        desk.send(0);
        assertThat(desk.rows().size()).isBetween(2, 150);
        desk = open("");
        List<Dispatch> sent = sendAll();

        assertThat(Desk.idsOf(sent)).hasSize(150).doesNotHaveDuplicates();
        finishAll(sent);
        finish(next("b"), "");
        assertThat(desk.phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @Test
    void theLastTwoStepsEndingInTwoProcessesAtOnceStartTheNextOnce() {
        Desk other = open("");
        for (int round = 0; round < 15; round++) {
            flow("[['a','b'],'c']");
            List<Dispatch> pair = expect("a", "b");
            CompletableFuture<?> elsewhere = CompletableFuture.runAsync(() -> other.succeed(pair.get(0), null));
            finish(pair.get(1), "");
            elsewhere.join();
            finish(next("c"), "");
        }
        assertNothingIsLeft();
    }

    @Test
    void aStepThatAStandaloneControllerRunsCountsWhenItIsEjected() {
        String id = flow("['a']");
        desk.claim();

        desk.eject(desk.claimIds().get(0));

        assertThat(desk.phase(id)).isEqualTo(Phase.SUCCEEDED);
    }

    @Test
    void aRecurringWorkflowDoesNotOverlapItself() {
        flow("['a','b']", "'every':'1m','overlap':'skip'");
        finish(next("a"), "");
        Dispatch second = next("b");

        clock.advance(60_000);
        expect();
        finish(second, "");
        clock.advance(60_000);
        next("a");
    }

    @Test
    void aWorkflowComesThroughTheInbox() throws SQLException {
        post("{'func_name':'flow','gearsloth':{" + steps("['a']") + "}}");

        desk.drainInbox();

        next("a");
    }

    @Test
    void aStatusHasTheWorkersProgressUntilTheDeliveryEnds() {
        String id = desk.add("");
        Dispatch sent = next("f");

        desk.report(new Report.Progress(Desk.id(id), sent.token(), 3, 7));
        assertThat(field(id, "progress")).isEqualTo("{\"done\":3,\"total\":7}");

        desk.tell(sent, Kind.FAILED, 1000);
        assertThat(field(id, "progress")).isNull();
    }
}
