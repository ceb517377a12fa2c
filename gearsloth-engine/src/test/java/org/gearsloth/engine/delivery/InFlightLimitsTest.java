package org.gearsloth.engine.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;
import static org.mockito.Mockito.withSettings;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.delivery.DeliveryRoute.Ending;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.Priority;
import org.junit.jupiter.api.Test;

class InFlightLimitsTest {
    private static final int MIB = 1 << 20;

    private final AtomicLong now = new AtomicLong(-1234);
    private final InFlightLimits limits = limitsFor(new FunctionStatus("f", 0, 0, 3));

    @Test
    void aFunctionWithNoWorkerGetsOneJobOfEachPriority() {
        assertThat(fill("absent", Priority.LOW)).hasSize(1);
        assertThat(fill("absent", Priority.HIGH)).hasSize(1);
        assertThat(fill("absent", Priority.NORMAL)).isEmpty();
    }

    @Test
    void aWindowGrowsWithTheStartsOfTheLastHalfSecond() {
        List<InFlightLimits.Slot> first = fill("f", Priority.NORMAL);
        assertThat(first).hasSize(6);
        first.forEach(InFlightLimits.Slot::start);
        first.forEach(slot -> slot.close(Ending.WORKED));
        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(12);

        now.addAndGet(500);

        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(6);
    }

    @Test
    void aWideWindowGrowsMoreSlowlyAndIsNotRefilledTaskByTask() {
        IntStream.range(0, 1600)
                .mapToObj(n -> limits.open("f", Priority.NORMAL, 1))
                .forEach(slot -> {
                    slot.start();
                    slot.close(Ending.UNSTARTED);
                });
        List<InFlightLimits.Slot> slots = fill("f", Priority.NORMAL);
        assertThat(slots).hasSize(706);

        slots.subList(0, 86).forEach(slot -> slot.close(Ending.UNSTARTED));
        assertThat(room("f", Priority.NORMAL).tasks()).isZero();
        slots.get(86).close(Ending.UNSTARTED);
        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(87);
    }

    @Test
    void onASlowDatabaseStartsCountForLonger() {
        IntStream.range(0, 20).forEach(n -> limits.committed(250));
        List<InFlightLimits.Slot> first = fill("f", Priority.NORMAL);
        first.forEach(InFlightLimits.Slot::start);
        first.forEach(slot -> slot.close(Ending.UNSTARTED));
        limits.open("f", Priority.LOW, 1);

        now.addAndGet(1500);
        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(12);
        now.addAndGet(1500);
        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(6);
    }

    @Test
    void onASlowDatabaseAWindowGrowsFasterOnceItsWorkersHaveRunOutOfJobs() {
        IntStream.range(0, 20).forEach(n -> limits.committed(50));

        fill("f", Priority.NORMAL).forEach(slot -> slot.close(Ending.WORKED));

        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(6 + 5 * 6);
    }

    @Test
    void workersThatHaveEachJustStartedTheirLastJobAreNotTakenForQuick() {
        IntStream.range(0, 20).forEach(n -> limits.committed(50));

        IntStream.range(0, 3).forEach(n -> limits.open("f", Priority.NORMAL, 1).start());

        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(3 + 3);
    }

    @Test
    void slowWorkersHaveOneJobEachToTakeNext() {
        fill("f", Priority.NORMAL).subList(0, 3).forEach(InFlightLimits.Slot::start);
        now.addAndGet(60_000);

        assertThat(room("f", Priority.NORMAL).tasks()).isZero();
        assertThat(room("f", Priority.HIGH).tasks()).isEqualTo(3);
    }

    @Test
    void aJobThatComesBackUnstartedEarnsNothing() {
        fill("f", Priority.NORMAL).forEach(slot -> slot.close(Ending.UNSTARTED));

        assertThat(room("f", Priority.NORMAL).tasks()).isEqualTo(6);
    }

    @Test
    void noFunctionTakesMoreThanItLeavesFree() {
        int held = 0;
        for (List<InFlightLimits.Slot> slots; !(slots = fill("f", Priority.NORMAL)).isEmpty(); held += slots.size()) {
            slots.forEach(InFlightLimits.Slot::start);
        }

        assertThat(held).isEqualTo(Protocol.MAX_TASKS / 2);
        assertThat(room("absent", Priority.NORMAL).tasks()).isOne();
    }

    @Test
    void aJobThatIsInNoQueueStillTakesUpItsController() {
        InFlightLimits.Slot slot = limits.open("f", Priority.NORMAL, 16 * MIB);

        slot.leaveQueue();

        assertThat(room("f", Priority.NORMAL)).isEqualTo(new Demand.Room(6, 16 * MIB));
    }

    @Test
    void largeTasksLeaveRoomForOthers() {
        limits.open("f", Priority.NORMAL, 16 * MIB);
        assertThat(room("f", Priority.NORMAL).bytes()).isEqualTo(16 * MIB);
        limits.open("f", Priority.NORMAL, 16 * MIB);

        assertThat(room("f", Priority.NORMAL).bytes()).isZero();
        assertThat(room("absent", Priority.NORMAL).bytes()).isEqualTo(16 * MIB);
    }

    @Test
    void functionsWithoutWorkersLeaveRoomForOneThatHasAndForSmallerTasksOfTheirKind() {
        for (int i = 0; i < 500; i++) {
            if (room("absent" + i, Priority.NORMAL).bytes() >= MIB) {
                limits.open("absent" + i, Priority.NORMAL, MIB);
            }
        }

        assertThat(room("f", Priority.NORMAL).bytes()).isEqualTo(41 * MIB);
        assertThat(room("small", Priority.NORMAL).bytes()).isBetween(MIB / 2L, MIB - 1L);
    }

    @Test
    void soDoEndlessFunctionsWithSmallTasks() {
        for (int i = 0; i < Protocol.MAX_TASKS * 3 / 4; i++) {
            limits.open("absent" + i, Priority.NORMAL, 1);
        }

        assertThat(fill("another", Priority.NORMAL)).isEmpty();
        assertThat(fill("f", Priority.NORMAL)).hasSize(6);
    }

    @Test
    void aRefusedFunctionRestsLongerEachTimeUntilAJobStarts() {
        List<Long> rests = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            fill("f", Priority.NORMAL).forEach(slot -> slot.close(Ending.REFUSED));
            rests.add(rest());
        }
        List<InFlightLimits.Slot> slots = fill("f", Priority.NORMAL);
        slots.get(0).close(Ending.WORKED);
        slots.get(1).close(Ending.REFUSED);
        rests.add(rest());

        assertThat(rests).containsExactly(20L, 40L, 80L, 160L, 320L, 640L, 1000L, 1000L, 20L);
    }

    private long rest() {
        long start = now.get();
        while (room("f", Priority.NORMAL).tasks() == 0) {
            now.incrementAndGet();
            limits.tidy();
        }
        return now.get() - start;
    }

    private InFlightLimits limitsFor(FunctionStatus row) {
        Server server = mock(Server.class, withSettings().stubOnly());
        when(server.isConnected()).thenReturn(true);
        when(server.functions()).thenReturn(CompletableFuture.completedFuture(List.of(row)));
        WorkerDirectory directory = new WorkerDirectory(List.of(server), now::get);
        directory.refresh(0);
        return new InFlightLimits(directory, now::get, 64 * MIB);
    }

    private Demand.Room room(String function, Priority priority) {
        return limits.room(function, priority, Integer.MAX_VALUE, 1);
    }

    private List<InFlightLimits.Slot> fill(String function, Priority priority) {
        return IntStream.range(0, room(function, priority).tasks())
                .mapToObj(n -> limits.open(function, priority, 1))
                .toList();
    }
}
