package org.gearsloth.runner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;

class TimelineFloorTest {
    private static final long NOW = 1_000_000;

    private long ticks;
    private long millisFromStart;
    private long millisFromNow;
    private long firstDue = Long.MAX_VALUE;
    private Runnable duringRead = () -> {};
    private final TimelineFloor floor =
            new TimelineFloor(this::read, Clock.fixed(Instant.ofEpochMilli(NOW), ZoneOffset.UTC), () -> ticks);

    @Test
    void aDatabaseThatIsQuickOrOnlyFarAwayGetsNoFloor() {
        sweep(10);
        assertThat(floor.get()).isEqualTo(Long.MIN_VALUE);

        millisFromStart = 20;
        millisFromNow = 20;
        sweep(10);
        assertThat(floor.get()).isEqualTo(Long.MIN_VALUE);
    }

    @Test
    void theFloorStandsForAsLongAsOldRowsSlowTheReads() {
        millisFromStart = 20;
        sweep(3);
        assertThat(floor.get()).isEqualTo(Long.MIN_VALUE);
        sweep(1);
        assertThat(floor.get()).isEqualTo(NOW - 300);

        millisFromStart = 0;
        sweep(1);
        assertThat(floor.get()).isEqualTo(Long.MIN_VALUE);
    }

    @Test
    void aSweepFindsATaskThatAnotherProcessStoredBelowTheFloor() {
        millisFromStart = 20;
        sweep(4);

        firstDue = 7;
        sweep(1);

        assertThat(floor.get()).isEqualTo(7);
    }

    @Test
    void aTaskOfThisProcessLowersTheFloorAtOnceAlsoDuringASweep() {
        millisFromStart = 20;
        sweep(4);
        floor.lowerTo(9);
        assertThat(floor.get()).isEqualTo(9);

        duringRead = () -> floor.lowerTo(11);
        sweep(1);

        assertThat(floor.get()).isEqualTo(11);
    }

    private void sweep(int times) {
        for (int i = 0; i < times; i++) {
            long rest = floor.step();
            ticks += rest;
        }
    }

    private long read(long from) {
        ticks += from == Long.MIN_VALUE ? millisFromStart : millisFromNow;
        duringRead.run();
        return firstDue;
    }
}
