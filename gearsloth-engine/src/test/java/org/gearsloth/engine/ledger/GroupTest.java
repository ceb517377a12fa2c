package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.task.internal.TaskIds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Groups that take turns. A task's payload is its name, whose first letter is its group. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#limiting")
class GroupTest extends LedgerCase {
    GroupTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void eachGroupSendsOneBeforeAnySendsTwoHoweverMuchRoomThereIs() {
        desk.policy("'fair':true");
        for (int room : List.of(1, 2, 9)) {
            add("a1 a2 a3 b1 -1 -2 b2");

            assertThat(names(desk.sendAll(room))).as("room for %d", room).isEqualTo("a1 b1 -1 a2 b2 -2 a3");
        }
        assertNoGroupIsKept();
    }

    @Test
    void aSmallGroupIsNextBesideAFloodAndPriorityStillComesFirst() {
        desk.policy("'fair':true");
        add("a0 ".repeat(1200));
        desk.sendAll(0);
        desk.send(3);

        add("b1 c1^ c2^");

        assertThat(names(desk.send(1)) + " " + names(desk.send(1)) + " " + names(desk.send(2)))
                .isEqualTo("c1 c2 a0 b1");
    }

    @Test
    void eachGroupHasItsOwnRateAndLeavesNothingBehind() {
        desk.policy("'group_rate':'1/s','group_burst':2");
        List<String> ids = add("a1 a2 a3 a4 b1");

        assertThat(names(desk.sendAll(9))).isEqualTo("a1 b1 a2");
        assertThat(desk.status(ids.get(2)).get("held_by").getAsString()).isEqualTo("group_rate");
        clock.advance(999);
        add("b2 b3");
        assertThat(names(desk.sendAll(9))).isEqualTo("b2");
        clock.advance(1);
        assertThat(names(desk.sendAll(9))).isEqualTo("a3 b3");
        clock.advance(1000);
        assertThat(names(desk.sendAll(9))).isEqualTo("a4");

        clock.advance(2000);
        assertNoGroupIsKept();
    }

    @Test
    void aShortQuietTimeEarnsNoMoreThanTheBurst() {
        for (String policy : List.of("'rate':'100/s','burst':2", "'group_rate':'100/s','group_burst':2")) {
            desk.policy(policy);
            add("a1");
            only("a1");
            clock.advance(55);
            add("a2 a3 a4");

            assertThat(names(desk.sendAll(9))).as(policy).isEqualTo("a2 a3");
            clock.advance(10);
            only("a4");
            clock.advance(1000);
        }
    }

    @Test
    void aDeliveryThatNoWorkerStartedSpendsNoRate() {
        for (String policy : List.of("'rate':'1/h'", "'group_rate':'1/h'")) {
            desk.policy(policy);
            add("a1");
            desk.tell(desk.sendOne(), Kind.RETURNED, 0);
            desk.tell(desk.sendOne(), Kind.LOST, 0);
            Dispatch started = desk.sendOne();
            desk.tell(started, Kind.STARTED, 0);
            desk.tell(started, Kind.LOST, 0);

            assertThat(desk.sendAll(9)).as(policy).isEmpty();
            clock.advance(3_600_000);
            desk.succeed(desk.sendOne(), null);
        }
    }

    @Test
    void aClaimThatWaitedForItsLockSpendsTheRateWhenItSends() {
        for (String policy : List.of("'rate':'1/s'", "'group_rate':'1/s'")) {
            desk.policy(policy);
            add("a1 a2");
            // A claim asks for its token within its transaction, before it takes any lock.
            Claimer slow = ledger.stores().get(0).claimer(() -> {
                clock.advance(5000);
                return TaskIds.nonce();
            });
            Claim claim = slow.take(Claim.Request.of(Set.of("f")), new Offer(Demand.Route.WATCHED, 9));

            assertThat(names(claim.dispatches())).isEqualTo("a1");
            assertThat(desk.sendAll(9)).as(policy).isEmpty();
            clock.advance(1000);
            only("a2");
            clock.advance(2000);
        }
    }

    @Test
    void anOrderedGroupWaitsForARetryAndASnoozeWhateverThePrioritiesAndPassesAFinalFailure() {
        desk.policy("'ordered':true,'retry_delay':10");
        List<String> ids = add("a1 a2^ a3");

        desk.tell(only("a1"), Kind.FAILED, -1);
        add("b1");
        desk.succeed(only("b1"), null);
        assertThat(desk.status(ids.get(1)).get("behind").getAsString()).isEqualTo(ids.get(0));
        clock.advance(10_000);
        desk.tell(only("a1"), Kind.SNOOZED, 5000);
        assertThat(desk.sendAll(9)).isEmpty();
        clock.advance(5000);
        desk.tell(only("a1"), Kind.SNOOZED, 0);
        Dispatch running = only("a1");
        assertThat(desk.status(ids.get(2)).get("behind").getAsString()).isEqualTo(ids.get(0));
        desk.tell(running, Kind.GAVE_UP, 0);
        desk.tell(only("a2"), Kind.FAILED, -1);
        desk.cancel(ids.get(1));
        desk.succeed(only("a3"), null);

        assertNoGroupIsKept();
    }

    @Test
    void aRetryByHandKeepsItsPlaceInAnOrderedGroup() {
        desk.policy("'ordered':true,'retry_delay':1000");
        List<String> ids = add("a1 a2 a3");
        desk.tell(only("a1"), Kind.FAILED, -1);
        clock.advance(5000);

        String moved = ledger.reschedule(Desk.id(ids.get(0)), clock.millis() + 1000)
                .orElseThrow()
                .id();
        assertThat(desk.sendAll(9)).isEmpty();
        clock.advance(1000);
        desk.tell(only("a1"), Kind.GAVE_UP, 0);
        Dispatch second = only("a2");
        ledger.reschedule(Desk.id(moved), clock.millis());
        assertThat(desk.sendAll(9)).isEmpty();
        desk.succeed(second, null);

        only("a1");
    }

    @Test
    void oneGroupCanBePausedWithNoPolicy() {
        add("a1");
        Dispatch queued = only("a1");
        ledger.setGroupPaused("f", "a", true);
        assertThat(desk.recalled(queued)).hasSize(1);
        desk.tell(queued, Kind.RETURNED, 0);
        List<String> ids = add("a2 b1 a3");

        only("b1");
        assertThat(desk.reason(ids.get(0), Workers.Supply.NONE)).isEqualTo(Status.Reason.PAUSED);
        assertThat(ledger.policies().stored()).isEmpty();
        assertThat(ledger.stores().get(0).listing().groups("f", Workers.UNKNOWN, GroupQueues.Ranking.LARGEST, 9))
                .extracting(
                        Listing.GroupBacklog::group,
                        Listing.GroupBacklog::waiting,
                        group -> group.reason().heldBy())
                .containsExactly(tuple("a", 3L, "pause"));

        ledger.setGroupPaused("f", "a", false);
        desk.keepUp();
        assertThat(names(desk.sendAll(9))).isEqualTo("a1 a2 a3");
        assertNoGroupIsKept();
    }

    @Test
    void orderCanBeTurnedOnAndOffUnderABacklog() {
        List<String> ids = new ArrayList<>(add("a0 ".repeat(700)));
        ids.addAll(add("a0^ b0 ".repeat(350)));
        desk.sendAll(0);

        desk.policy("'ordered':true");
        List<Dispatch> sent = desk.sendAll(9);
        assertThat(Desk.idsOf(sent)).containsExactlyInAnyOrder(ids.get(0), ids.get(701));

        ledger.setPolicy("f", null);
        desk.keepUp();
        assertThat(desk.sendAll(500)).hasSize(1398);
        assertNoGroupIsKept();
    }

    @Test
    void aGroupsQueueThatHasNoStateIsFoundAtARunnersStart() {
        desk.policy("'group_concurrency':1");
        add("a1 a2");
        Dispatch first = only("a1");
        ledger.stores().get(0).transactions().write(changes -> {
            changes.tasks().groups().delete("f", List.of("a"));
            return true;
        });
        desk.succeed(first, null);

        desk.keepUp();

        only("a2");
    }

    @Test
    void aStandaloneControllerGetsAllThatTheGroupsAllow() {
        desk.policy("'group_concurrency':2");
        add("a1 a2 a3 b1");

        assertThat(names(desk.claim("f"))).isEqualTo("a1 b1 a2");
    }

    /** A name that starts with a dash has no group, and one that ends in a caret has a high priority. */
    private List<String> add(String names) {
        return desk.addAll(Stream.of(names.split(" "))
                .map(name -> "{'func_name':'f','payload':'%s','gearsloth':{'group':%s,'priority':'%s'}}"
                        .formatted(
                                name.substring(0, 2),
                                name.startsWith("-") ? "null" : "'" + name.charAt(0) + "'",
                                name.endsWith("^") ? "high" : "normal"))
                .toArray(String[]::new));
    }

    private Dispatch only(String name) {
        List<Dispatch> sent = desk.sendAll(9);
        assertThat(names(sent)).isEqualTo(name);
        return sent.get(0);
    }

    private static String names(List<Dispatch> sent) {
        return sent.stream()
                .map(each -> new String(each.task().payload(), UTF_8))
                .collect(joining(" "));
    }

    private void assertNoGroupIsKept() {
        desk.keepUp();
        desk.sendAll(9);
        List<GroupState> kept = ledger.stores()
                .get(0)
                .transactions()
                .read(tasks -> tasks.groups().page(null, 9));
        assertThat(kept).isEmpty();
    }
}
