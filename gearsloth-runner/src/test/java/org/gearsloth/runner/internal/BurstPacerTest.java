package org.gearsloth.runner.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.junit.jupiter.api.Test;

class BurstPacerTest {
    private static final long NOW = 100_000;
    private static final Lane LANE = new Lane("f", Priority.NORMAL, null);

    private final Demand demand = mock(Demand.class);
    private final BurstPacer pacer = new BurstPacer(demand);

    @Test
    void aBurstIsTakenAsFastAsItsWorkersMakeRoom() {
        pacer.saw(claimThatSent(new Claim.Burst(LANE, NOW, false)), NOW, NOW);

        assertThat(pacer.isPaced("f")).isTrue();
        assertThat(pacer.isPaced("other")).isFalse();
        assertThat(rowsWithRoom(0, NOW)).isZero();
        assertThat(rowsWithRoom(70, NOW)).isEqualTo(70);
        assertThat(rowsWithRoom(9000, NOW)).isEqualTo(TaskTable.BATCH_ROWS);
    }

    @Test
    void olderTasksInTheQueueTakeTheRoomFirst() {
        pacer.saw(claimThatSent(new Claim.Burst(LANE, NOW, true)), NOW, NOW);

        assertThat(rowsWithRoom(70, NOW)).isOne();
    }

    @Test
    void aBurstWhoseWorkersStallIsMovedAtFullSpeed() {
        pacer.saw(claimThatSent(new Claim.Burst(LANE, NOW, false)), NOW, NOW);

        assertThat(rowsWithRoom(0, NOW + 200)).isZero();
        assertThat(rowsWithRoom(0, NOW + 201)).isEqualTo(TaskTable.BATCH_ROWS);
    }

    @Test
    void soIsOneThatHasFallenFarBehind() {
        pacer.saw(claimThatSent(new Claim.Burst(LANE, NOW, false)), NOW, NOW);
        pacer.saw(claimThatSent(new Claim.Burst(LANE, NOW - 2001, false)), NOW, NOW);

        assertThat(rowsWithRoom(0, NOW)).isEqualTo(TaskTable.BATCH_ROWS);
    }

    @Test
    void aBurstOfWhichNothingWasSentIsNotPaced() {
        pacer.saw(new Claim(List.of(), NOW, Set.of(LANE), new Claim.Burst(LANE, NOW, false), Map.of(), 0), NOW, NOW);

        assertThat(rowsWithRoom(0, NOW)).isEqualTo(TaskTable.BATCH_ROWS);
    }

    private int rowsWithRoom(int tasks, long now) {
        when(demand.room(any(), any(), anyInt())).thenReturn(new Demand.Room(tasks, Long.MAX_VALUE));
        return pacer.rows(now);
    }

    private static Claim claimThatSent(Claim.Burst burst) {
        Dispatch sent = mock(Dispatch.class);
        when(sent.function()).thenReturn("f");
        return new Claim(List.of(sent), NOW, Set.of(LANE), burst, Map.of(), 0);
    }
}
