package org.gearsloth.ejector.internal;

import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.lifecycle.Wakeup;
import org.gearsloth.engine.model.Report;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.Test;

class PaceTest {
    private static final TaskRef TASK = new TaskRef.ById("task");

    private long now;
    private final Pace pace = new Pace(() -> now);

    @Test
    void aTrickleGathersUnlessItsSenderWaits() {
        assertThat(periodAfter(1, false)).isEqualTo(Pace.LONG_NANOS);
        assertThat(periodAfter(11, true)).isZero();
        assertThat(periodAfter(12, true)).isEqualTo(Pace.SHORT_NANOS);
    }

    @Test
    void norWhileTasksWaitForALimitsPlaces() {
        pace.heard(new Wakeup(5, Set.of()));
        assertThat(periodAfter(1, false)).isEqualTo(Pace.LONG_NANOS);

        pace.heard(new Wakeup(Long.MAX_VALUE, Set.of("limited")));
        now += 999;
        assertThat(periodAfter(1, false)).isZero();
        assertThat(periodAfter(12, false)).isEqualTo(Pace.SHORT_NANOS);
        now++;
        assertThat(periodAfter(1, false)).isEqualTo(Pace.LONG_NANOS);
    }

    @Test
    void aFullBatchIsFollowedAtOnce() {
        Report large = new Report.Done(TASK, "", new byte[64 << 10], 1);

        assertThat(periodAfter(1024, false)).isZero();
        assertThat(pace.periodNanos(nCopies(500, Request.local(List.of(new Report.Done(TASK))))))
                .isZero();
        assertThat(pace.periodNanos(List.of(Request.local(nCopies(64, large))))).isZero();
    }

    private long periodAfter(int reports, boolean awaited) {
        return pace.periodNanos(
                List.of(new Request(nCopies(reports, new Report.Done(TASK)), new CompletableFuture<>(), awaited)));
    }
}
