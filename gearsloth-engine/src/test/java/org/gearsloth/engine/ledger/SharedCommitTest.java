package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.engine.ledger.Desk.idsOf;

import java.util.List;
import java.util.Set;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.task.internal.TaskIds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What roles in one process spare the store: a claim in the insert's commit. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#limiting")
class SharedCommitTest extends LedgerCase {
    private static final String NOW = "{'func_name':'f'}";
    private static final byte[] RESULT = "done".getBytes(UTF_8);

    SharedCommitTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void newTasksAreSentAsFarAsThereIsRoomAndTheRestKeepTheirOrder() {
        Claimer.SharedCommit admission = admit(2, NOW, "{'func_name':'f','after':60}", NOW, NOW, NOW);
        List<String> ids = admission.ids().get(0);

        assertThat(idsOf(admission.claim().dispatches())).containsExactly(ids.get(0), ids.get(2));
        assertThat(admission.claim().nextDue())
                .isEqualTo(desk.progress(ids.get(1)).due());
        assertThat(idsOf(desk.sendAll(9))).containsExactly(ids.get(3), ids.get(4));
    }

    @Test
    void aNewTaskOvertakesNeitherTheQueueNorTheTimeline() {
        String waiting = desk.add("");
        desk.send(0);
        String due = desk.add("'after':1");
        clock.advance(2000);

        Claimer.SharedCommit admission = admit(2, NOW);

        assertThat(idsOf(admission.claim().dispatches())).containsExactly(waiting, due);
        assertThat(idsOf(desk.sendAll(9))).isEqualTo(admission.ids().get(0));
    }

    @Test
    void pausesLimitsAndKeysHold() {
        ledger.setPaused("g", true);
        desk.policy("'concurrency':1");
        desk.add("'gearsloth':{'key':'k'}");

        Claimer.SharedCommit admission =
                admit(9, "{'func_name':'g'}", "{'func_name':'f','gearsloth':{'key':'k','on_conflict':'replace'}}", NOW);
        List<String> ids = admission.ids().get(0);

        assertThat(idsOf(admission.claim().dispatches())).containsExactly(ids.get(1));
        assertThat(desk.ids()).containsExactlyInAnyOrderElementsOf(ids);
    }

    @Test
    void aClaimKnowsOfTheQueueThatItsOwnNewTasksHaveStarted() {
        Claimer.SharedCommit admission = admit(1, NOW, NOW);

        assertThat(admission.claim().backlogs().get("f").heads()).hasSize(1);
    }

    @Test
    void whatAnotherProcessDidSinceTheClaimIsNotOverlooked() {
        List<Dispatch> sent = admit(4, NOW, NOW, NOW, NOW).claim().dispatches();
        List<String> ids = idsOf(sent);
        Desk other = open("");
        other.cancel(ids.get(1));
        other.tell(sent.get(2), Kind.NOTED, 0, "a first try failed");

        desk.succeed(sent.get(3), RESULT);
        desk.report(sent.stream()
                .limit(3)
                .map(each -> new Report.Done(Desk.id(each.id()), each.token(), RESULT, 0))
                .toArray(Report[]::new));

        assertThat(ids)
                .map(desk::phase)
                .containsExactly(Phase.SUCCEEDED, Phase.CANCELLED, Phase.SUCCEEDED, Phase.SUCCEEDED);
        assertThat(desk.status(ids.get(2)).toString()).contains("a first try failed");
        assertThat(desk.status(ids.get(3)).get("result").getAsString()).isEqualTo("done");
        assertThat(desk.ids()).isEmpty();
    }

    @Test
    void aSuccessFreesItsGroupsPlace() {
        String grouped = "{'func_name':'f','gearsloth':{'group':'a'}}";
        desk.policy("'group_concurrency':1");
        List<String> ids = desk.addAll(grouped, grouped, grouped);

        for (String id : ids) {
            List<Dispatch> sent = desk.sendAll(9);
            assertThat(idsOf(sent)).containsExactly(id);
            desk.succeed(sent.get(0), RESULT);
        }
    }

    private Claimer.SharedCommit admit(int room, String... tasks) {
        return ledger.stores()
                .get(0)
                .claimer(TaskIds::nonce)
                .admitAndTake(
                        List.of(desk.submission(tasks)),
                        Claim.Request.of(Set.of()),
                        new Offer(Demand.Route.WATCHED, room));
    }
}
