package org.gearsloth.ejector.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.ledger.Wakeup;
import org.junit.jupiter.api.Test;

class PaceTest {
    private long now;
    private final Pace pace = new Pace(() -> now);

    @Test
    void aTrickleGathersUnlessItsSenderWaits() {
        assertThat(pace.restsAfter(1, false)).isTrue();
        assertThat(pace.restsAfter(11, true)).isFalse();
        assertThat(pace.restsAfter(12, true)).isTrue();
    }

    @Test
    void norWhileTasksWaitForALimitsPlaces() {
        pace.heard(new Wakeup(5, Set.of()));
        assertThat(pace.restsAfter(1, false)).isTrue();

        pace.heard(new Wakeup(Long.MAX_VALUE, Set.of("limited")));
        now += 999;
        assertThat(pace.restsAfter(1, false)).isFalse();
        now++;
        assertThat(pace.restsAfter(1, false)).isTrue();
    }

    @Test
    void aFullBatchIsFollowedAtOnce() {
        assertThat(pace.restsAfter(StoreLedger.BATCH_ROWS, false)).isFalse();
    }
}
