package org.gearsloth.engine.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Query;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class TaskServiceTest {
    private static final String LATER = "{'func_name':'f','after':600}";
    private static final StoreException DOWN = new StoreException(StoreException.Kind.UNAVAILABLE, "It is down", null);

    private ServiceRig rig;

    @BeforeEach
    void start(@TempDir Path dir) {
        rig = new ServiceRig("sqlite", dir);
    }

    @AfterEach
    void stop() {
        rig.close();
    }

    @Test
    void aTaskIsStoredMovedAndCancelled() {
        String id = rig.store("{'func_name':'f','after':600,'gearsloth':{'key':'k'}}");

        assertThat(rig.reschedule("{'key':'k','at':'2100-01-02'}")
                        .join()
                        .toJson()
                        .toString())
                .contains(id, "2100-01-02T00:00:00");
        assertThat(rig.cancel("{'id':'" + id + "'}").join().phase()).isEqualTo(Phase.SCHEDULED);
        assertThat(rig.cancel("{'id':'" + id + "'}").join().phase()).isEqualTo(Phase.CANCELLED);
        assertThat(rig.status("{'id':'other'}").join().phase()).isEqualTo(Phase.UNKNOWN);
    }

    @Test
    void aReceiptHasTheIdsInOrderAndSaysWhichTaskAWarningIsAbout() {
        Receipt receipt =
                rig.submit("[" + LATER + ",{'func_name':'f','delay':5}]").join();

        assertThat(receipt.ids()).hasSize(2).isSorted();
        assertThat(receipt.messages()).singleElement().asString().startsWith("The task at index 1: ");
        assertThat(new String(receipt.toResult(), UTF_8))
                .isEqualTo("[\"" + String.join("\",\"", receipt.ids()) + "\"]");
        assertThat(rig.submit("[]").join().toJson()).hasToString("{\"ids\":[],\"warnings\":[]}");
    }

    @Test
    void aFailureHookGetsAWarningUnlessSomethingBoundsTheDeliveries() {
        String task = "{'func_name':'f','gearsloth':{'on_failure':{'func_name':'alert'}%s}}";
        String steps = ",'steps':[{'func_name':'a','gearsloth':{'deliveries':2}},{'func_name':'b'}]";

        for (String unbounded : List.of("", steps)) {
            assertThat(rig.submit(task.formatted(unbounded)).join().messages())
                    .singleElement()
                    .asString()
                    .contains("\"on_failure\" may never run", "\"deliveries\": 5");
        }
        for (String bounded : List.of(",'deliveries':3", ",'deliveries':3" + steps)) {
            assertThat(rig.submit(task.formatted(bounded)).join().messages()).isEmpty();
        }
        rig.real.setPolicy(FunctionPolicies.DEFAULT, Policy.parse(Json.parse("{\"deliveries\":9}".getBytes(UTF_8))));
        assertThat(rig.submit(task.formatted("")).join().messages()).isEmpty();
    }

    @Test
    void aBadRequestIsRefusedAsItIsRead() {
        assertThatThrownBy(() -> rig.submit("[" + LATER + ",{}]")).hasMessageContainingAll("index 1", "func_name");
        assertThatThrownBy(() -> rig.submit("[" + (LATER + ",").repeat(10_000) + LATER + "]"))
                .hasMessageContaining("at most 10000");
        assertThatThrownBy(() -> rig.reschedule("{'id':'a'}")).hasMessageContaining("\"at\" or \"after\"");
        assertThatThrownBy(() -> rig.status("{'id':'a','wait':-1}")).hasMessageContaining("wait");
        assertThatThrownBy(() -> rig.cancel("{'id':'a','key':'k'}")).hasMessageContaining("either");
    }

    @Test
    void submitsThatArriveDuringACommitShareTheNext() {
        CompletableFuture<Void> committing = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        doAnswer(call -> {
                    committing.complete(null);
                    release.join();
                    return rig.real.add(call.getArgument(0));
                })
                .when(rig.ledger)
                .add(any());
        rig.submit(LATER);
        committing.join();
        var answers = Stream.generate(() -> rig.submit(LATER)).limit(100).toList();

        release.complete(null);

        answers.forEach(CompletableFuture::join);
        verify(rig.ledger, times(2)).add(any());
    }

    @Test
    void aWaitEndsWithItsTaskOrItsTime() {
        String id = rig.store("{'func_name':'f','after':600,'gearsloth':{'key':'k'}}");
        var waiting = Stream.generate(() -> rig.status("{'key':'k','wait':60}"))
                .limit(2000)
                .toList();
        assertThat(rig.status("{'key':'k','wait':0.1}").join().phase()).isEqualTo(Phase.SCHEDULED);
        assertThat(waiting).noneMatch(CompletableFuture::isDone);

        rig.store("{'func_name':'f','after':600,'gearsloth':{'key':'k','on_conflict':'replace'}}");

        assertThat(waiting).allSatisfy(answer -> {
            assertThat(answer.join().phase().isOver()).isTrue();
            assertThat(answer.join().toJson().toString()).startsWith("{\"id\":\"" + id);
        });
    }

    @Test
    void anOutageRefusesOnlyWhatCannotHaveHappened() {
        String id = rig.store(LATER);
        AtomicBoolean down = new AtomicBoolean(true);
        doAnswer(call -> {
                    List<Submission> batch = call.getArgument(0);
                    return down.get()
                            ? batch.stream().map(TaskServiceTest::postponed).toList()
                            : rig.real.add(batch);
                })
                .when(rig.ledger)
                .add(any());
        doThrow(DOWN).when(rig.ledger).status(any(), any());
        doThrow(DOWN).when(rig.ledger).reschedule(any(), anyLong());
        doThrow(new StoreException(StoreException.Kind.IN_DOUBT, "No answer", null))
                .doAnswer(call -> {
                    if (down.get()) {
                        throw DOWN;
                    }
                    return rig.real.cancel(call.getArgument(0));
                })
                .when(rig.ledger)
                .cancel(any());
        ServiceRig.Answer<Receipt> repeat = new ServiceRig.Answer<>() {
            @Override
            public boolean mayBeRepeat() {
                return true;
            }
        };
        rig.service.submit(rig.reader.submit(ServiceRig.bytes(LATER)), repeat);
        List<CompletableFuture<?>> kept =
                List.of(repeat, rig.submit("{'func_name':'doubted'}"), rig.cancel("{'id':'" + id + "'}"));
        rig.submit(LATER).cancel(false);

        for (CompletableFuture<?> refused :
                List.of(rig.submit(LATER), rig.status("{'id':'a'}"), rig.reschedule("{'id':'a','after':1}"))) {
            assertThatThrownBy(refused::join).cause().hasMessageContainingAll("UNAVAILABLE", "It is down");
        }
        assertThat(kept).noneMatch(CompletableFuture::isDone);

        down.set(false);
        kept.forEach(CompletableFuture::join);
        assertThat(rig.real.tally(Query.all())).extracting(Tally::count).containsExactly(1L, 1L);
    }

    @Test
    void whatTheDatabaseRejectsIsRefusedAtOnce() {
        doReturn(List.of(new SubmitResult.Refused("Too large")))
                .when(rig.ledger)
                .add(any());

        assertThatThrownBy(rig.submit(LATER)::join).cause().hasMessage("REJECTED: Too large");
    }

    private static SubmitResult postponed(Submission submission) {
        boolean doubted = submission.tasks().get(0).task().function().equals("doubted");
        return new SubmitResult.Postponed(
                doubted ? new Submission(submission.tasks(), "sqlite") : submission, "It is down");
    }
}
