package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.engine.ledger.Desk.idsOf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.gearsloth.task.internal.TaskIds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Priorities, floods and expiry in a backlog, on the stores that keep queues. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#capable")
class BacklogTest extends LedgerCase {

    BacklogTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void priorityComesBeforeAgeBehindASmallWindow() {
        String task = "{'func_name':'f','at':'2030-01-15T12:00:0%dZ','gearsloth':{'priority':'%s'}}";
        List<String> ids = desk.addAll(
                task.formatted(0, "low"),
                task.formatted(0, "normal"),
                task.formatted(0, "low"),
                task.formatted(2, "high"),
                task.formatted(1, "high"),
                task.formatted(2, "normal"));
        desk.send(0);
        clock.advance(2000);

        assertThat(idsOf(desk.sendAll(2)))
                .containsExactlyElementsOf(
                        Stream.of(4, 3, 1, 5, 0, 2).map(ids::get).toList());
    }

    @Test
    void aBurstIsBehindItsQueueOnlyIfThatHoldsOlderTasks() {
        String[] flood = Collections.nCopies(20, "{'func_name':'f'}").toArray(String[]::new);
        String first = desk.addAll(flood).get(0);
        StoreLedger store = ledger.stores().stream()
                .filter(each -> each.find(Desk.id(first)).isPresent())
                .findFirst()
                .orElseThrow();
        Claimer claimer = store.claimer(TaskIds::nonce);
        Claim.Request three = Claim.Request.of(Set.of(), Claim.Cleared.NOTHING, 3);

        assertThat(claimer.take(three, new Offer(Demand.Route.WATCHED, 2)).steadyBurst())
                .returns(true, Claim.Burst::behindQueue);
        clock.advance(1);
        store.add(List.of(desk.submission(flood)));
        Claim claim = claimer.take(three, new Offer(Demand.Route.WATCHED, 4));

        assertThat(claim.backlogs().get("f").heads()).isNotEmpty();
        assertThat(claim.steadyBurst()).returns(false, Claim.Burst::behindQueue);
    }

    @Test
    void aFloodIsPassedOverAndKeepsItsOrder() {
        List<String> tasks = new ArrayList<>(Collections.nCopies(1100, "{'func_name':'f'}"));
        tasks.addAll(List.of("{'func_name':'g'}", "{'func_name':'f','gearsloth':{'priority':'high'}}"));
        List<String> ids = desk.addAll(tasks.toArray(String[]::new));
        Claimer claimer = ledger.stores().stream()
                .filter(store -> store.find(Desk.id(ids.get(0))).isPresent())
                .findFirst()
                .orElseThrow()
                .claimer(TaskIds::nonce);
        Offer one = new Offer(Demand.Route.WATCHED, 1);

        Claim first = claimer.take(Claim.Request.of(Set.of()), one);
        Claim past = claimer.take(Claim.Request.past(first.bursts(), Long.MIN_VALUE), one);

        assertThat(idsOf(first.dispatches())).containsExactly(ids.get(0));
        assertThat(first.bursts()).containsExactly(new Lane("f", Priority.NORMAL, null));
        assertThat(idsOf(past.dispatches())).containsExactlyInAnyOrderElementsOf(ids.subList(1100, 1102));
        assertThat(idsOf(desk.sendAll(400))).isEqualTo(ids.subList(1, 1100));
    }

    @Test
    void aQueueIsServedOnlyAsFarAsTheTimelineIsCleared() {
        Claimer claimer = useOneStore();
        String first = desk.add("");
        desk.sendAll(0);
        desk.addAll(Collections.nCopies(1600, "{'func_name':'g'}").toArray(String[]::new));
        String second = desk.add("'after':1");
        clock.advance(2000);
        String third = desk.add("");
        Function<Claim.Request, List<String>> take =
                request -> idsOf(claimer.take(request, new Offer(Demand.Route.WATCHED, 9)).dispatches().stream()
                        .filter(sent -> sent.function().equals("f"))
                        .toList());

        assertThat(take.apply(Claim.Request.of(Set.of("f")))).containsExactly(first);
        Set<Lane> flood = Set.of(new Lane("g", Priority.NORMAL, null));
        assertThat(take.apply(Claim.Request.past(flood, Long.MIN_VALUE))).containsExactly(second, third);

        List<String> later = desk.addAll("{'func_name':'f'}");
        claimer.take(Claim.Request.past(flood, Long.MIN_VALUE), new Offer(Demand.Route.WATCHED, 0));
        assertThat(take.apply(Claim.Request.of(Set.of("f"), new Claim.Cleared(clock.millis(), flood), 100)))
                .isEqualTo(later);
    }

    @Test
    void aSmallGroupHasItsTurnsWhileAFloodIsFiled() {
        Claimer claimer = useOneStore();
        desk.policy("'fair':true");
        String task = "{'func_name':'f','gearsloth':{'group':'%s'}}";
        List<String> big =
                desk.addAll(Collections.nCopies(1500, task.formatted("big")).toArray(String[]::new));
        clock.advance(1);
        List<String> small = desk.addAll(task.formatted("small"), task.formatted("small"));
        Set<Lane> flood = Set.of(new Lane("f", Priority.NORMAL, "big"));
        claimer.take(Claim.Request.past(flood, Long.MIN_VALUE), new Offer(Demand.Route.WATCHED, 0));

        Claim claim = claimer.take(
                Claim.Request.of(Set.of("f"), new Claim.Cleared(clock.millis(), flood), 100),
                new Offer(Demand.Route.WATCHED, 4));

        assertThat(idsOf(claim.dispatches()))
                .containsExactlyInAnyOrder(small.get(0), small.get(1), big.get(0), big.get(1));
    }

    @Test
    void aGroupThatIsPartOfABurstWaitsForItsEarlierTasks() {
        Claimer claimer = useOneStore();
        desk.policy("'fair':true");
        String task = "{'func_name':'f','gearsloth':{'group':'%s'}}";
        List<String> first = desk.addAll(task.formatted("a"), task.formatted("b"));
        clock.advance(1);
        desk.addAll(task.formatted("b"));
        // As if another runner had locked the first two, and had then died.
        claimer.take(Claim.Request.past(Set.of(), clock.millis()), new Offer(Demand.Route.WATCHED, 0));

        Claim.Cleared cleared = new Claim.Cleared(clock.millis(), Set.of(new Lane("f", Priority.NORMAL, null)));
        Claim claim = claimer.take(Claim.Request.of(Set.of("f"), cleared, 1), new Offer(Demand.Route.WATCHED, 4));

        assertThat(idsOf(claim.dispatches())).containsExactly(first.get(0));
    }

    @Test
    void aTaskBelowTheRunnersFloorHoldsBackALimitedFunction() {
        Claimer claimer = useOneStore();
        desk.policy("'concurrency':5");
        String below = desk.add("");
        clock.advance(1);
        List<String> above = desk.addAll("{'func_name':'f'}", "{'func_name':'g'}");
        Offer room = new Offer(Demand.Route.WATCHED, 9);

        Claim fromFloor = claimer.take(Claim.Request.of(Set.of()).notBefore(clock.millis()), room);
        Claim fromStart = claimer.take(Claim.Request.of(Set.of("f")), room);

        assertThat(idsOf(fromFloor.dispatches())).containsExactly(above.get(1));
        assertThat(idsOf(fromStart.dispatches())).containsExactly(below, above.get(0));
    }

    @Test
    void aTaskExpiresInTheMiddleOfAPausedBacklog() {
        List<String> ids = desk.addAll("{'func_name':'f'}", "{'func_name':'f','gearsloth':{'expires':60}}");
        ledger.setPaused("f", true);
        desk.send(9);
        clock.advance(59_999);
        desk.keepUp();
        assertThat(desk.ids()).isEqualTo(ids);

        clock.advance(1);
        desk.keepUp();

        assertThat(desk.ids()).containsExactly(ids.get(0));
        assertEnded(ids.get(1), Phase.EXPIRED);
    }

    @Test
    void aPolicyGivesDefaultsToStoredTasksAndTheirOwnFieldsWin() {
        List<String> ids = desk.addAll(
                "{'func_name':'f'}",
                "{'func_name':'f','runner_retry_timeout':5,'runner_retry_count':0,"
                        + "'gearsloth':{'retry_delay':3,'expires':'2h'}}");
        desk.policy("'runner_retry_timeout':'1m','runner_retry_count':2,'retry_delay':'10s','expires':'1h'");

        List<Dispatch> sent = desk.send(2);
        sent.forEach(delivery -> desk.tell(delivery, Kind.FAILED, 0));

        assertThat(sent).extracting(Dispatch::timeoutMillis).containsExactly(60_000L, 5000L);
        assertThat(sent).extracting(Dispatch::expires).containsExactly(start + 3_600_000, start + 7_200_000);
        assertThat(ids).map(id -> desk.progress(id).due() - start).containsExactly(10_000L, 3000L);
        clock.advance(10_000);
        desk.send(2).forEach(delivery -> desk.tell(delivery, Kind.FAILED, 0));
        assertThat(ids).map(desk::phase).containsExactly(Phase.FAILED, Phase.RETRYING);
    }

    /** A composite spreads its tasks over several timelines, so this narrows the test to the first of them. */
    private Claimer useOneStore() {
        StoreLedger store = ledger.stores().get(0);
        ledger = store;
        desk = new Desk(store, clock);
        return store.claimer(TaskIds::nonce);
    }
}
