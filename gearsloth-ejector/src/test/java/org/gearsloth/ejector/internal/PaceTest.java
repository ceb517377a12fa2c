package org.gearsloth.ejector.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.gearsloth.engine.ledger.Wakeup;
import org.junit.jupiter.api.Test;

class PaceTest {
    private long now;
    private final Pace pace = new Pace(() -> now);

    @Test
    void aTrickleGathersUnlessItsSenderWaits() {
        assertThat(pace.periodNanos(1, false)).isEqualTo(Pace.LONG_NANOS);
        assertThat(pace.periodNanos(11, true)).isZero();
        assertThat(pace.periodNanos(12, true)).isEqualTo(Pace.SHORT_NANOS);
    }

    @Test
    void norWhileTasksWaitForALimitsPlaces() {
        pace.heard(new Wakeup(5, Set.of()));
        assertThat(pace.periodNanos(1, false)).isEqualTo(Pace.LONG_NANOS);

        pace.heard(new Wakeup(Long.MAX_VALUE, Set.of("limited")));
        now += 999;
        assertThat(pace.periodNanos(1, false)).isZero();
        assertThat(pace.periodNanos(12, false)).isEqualTo(Pace.SHORT_NANOS);
        now++;
        assertThat(pace.periodNanos(1, false)).isEqualTo(Pace.LONG_NANOS);
    }

    @Test
    void aFullBatchIsFollowedAtOnce() {
        assertThat(pace.periodNanos(Pace.FULL_BATCH, false)).isZero();
    }
}
