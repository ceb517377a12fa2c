package org.gearsloth.runner.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Queues;
import org.junit.jupiter.api.Test;

class BacklogsTest {
    private final Demand demand = mock(Demand.class);
    private final AtomicLong now = new AtomicLong(1_000_000);
    private final Backlogs backlogs = new Backlogs(demand, now::get);

    @Test
    void aFullWindowGetsNoTurnUntilItHasRoom() {
        room(0);
        backlogs.claimed(Map.of("f", new Claim.Backlog(heads("f"), true, false, false, 0, 0)));
        assertThat(due()).isEmpty();

        room(1);

        assertThat(backlogs.roomOpened("f")).isTrue();
        assertThat(backlogs.roomOpened("idle")).isFalse();
        assertThat(due()).containsExactly("f");
    }

    @Test
    void aTaskThatIsTooLargeForItsWindowIsNotReadAgainAndAgain() {
        when(demand.room(any(), any(), anyInt())).thenReturn(new Demand.Room(1, 1 << 20));
        backlogs.claimed(Map.of("f", new Claim.Backlog(heads("f"), false, false, false, 0, 16 << 20)));
        for (int second = 0; second < 3; second++) {
            now.addAndGet(1000);
            assertThat(due()).isEmpty();
        }

        room(1);

        assertThat(due()).containsExactly("f");
    }

    @Test
    void aRateIsAskedAgainWhenItOpens() {
        room(1);
        long opens = now.get() + 50;
        backlogs.claimed(Map.of("f", new Claim.Backlog(heads("f"), true, false, true, opens, 0)));

        assertThat(due()).isEmpty();
        assertThat(backlogs.nextTime()).isEqualTo(opens);
        now.set(opens);
        assertThat(due()).containsExactly("f");
    }

    @Test
    void slowClaimsTakeFewerFunctions() {
        IntStream.range(0, 50).forEach(n -> backlogs.wake("f" + n));
        assertThat(due()).hasSize(32);

        backlogs.claimTook(1000);
        assertThat(due()).hasSize(16);
        IntStream.range(0, 9).forEach(n -> backlogs.claimTook(1000));
        assertThat(due()).hasSize(3);
        backlogs.claimTook(100);
        assertThat(due()).hasSize(4);
    }

    @Test
    void everyOneOfManyFunctionsGetsItsTurn() {
        room(1);
        backlogs.listed(
                IntStream.range(0, 100).mapToObj(n -> heads("f" + n).get(0)).toList());
        Set<String> served = new HashSet<>();

        for (int claim = 0; claim < 4; claim++) {
            Set<String> due = due();
            served.addAll(due);
            due.forEach(function ->
                    backlogs.claimed(Map.of(function, new Claim.Backlog(heads(function), true, false, false, 0, 0))));
        }

        assertThat(served).hasSize(100);
    }

    @Test
    void veryManyFullWindowsAreLookedPastLessOften() {
        fillManyWindows();
        now.addAndGet(49_999);
        assertThat(due()).isEmpty();

        now.addAndGet(1);
        assertThat(due()).isNotEmpty();
    }

    @Test
    void andAskedForRoomLessOftenUnlessThereIsNews() {
        fillManyWindows();
        now.addAndGet(2000);
        assertThat(due()).isEmpty();

        room(1);
        now.addAndGet(99);
        backlogs.roomOpened("f500");
        backlogs.wake("f600");
        assertThat(due()).containsExactly("f500", "f600");

        now.addAndGet(1);
        assertThat(due()).contains("f0");
    }

    @Test
    void aBacklogWithRoomIsDueUntilItGetsItsTurn() {
        fillManyWindows();
        now.addAndGet(2000);
        room(1);

        assertThat(due()).isNotEmpty().isEqualTo(due());
    }

    private void fillManyWindows() {
        room(0);
        IntStream.range(0, 1000)
                .forEach(n -> backlogs.claimed(
                        Map.of("f" + n, new Claim.Backlog(heads("f" + n), false, false, false, 0, 0))));
    }

    private Set<String> due() {
        return backlogs.due(now.get(), 0);
    }

    private void room(int tasks) {
        when(demand.room(any(), any(), anyInt())).thenReturn(new Demand.Room(tasks, Long.MAX_VALUE));
    }

    private static List<Queues.Head> heads(String function) {
        return List.of(new Queues.Head(function, Priority.NORMAL, 0));
    }
}
