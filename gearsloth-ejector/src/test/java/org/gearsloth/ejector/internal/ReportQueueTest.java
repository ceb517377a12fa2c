package org.gearsloth.ejector.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.Test;

class ReportQueueTest {
    private static final Report UP = new Report.Done(new TaskRef.ById("up"));
    private static final Report DOWN = new Report.Done(new TaskRef.ById("down"));
    private static final Report RENEWAL = new Report.News(new TaskRef.ById("down"), "", Report.Kind.EXTENDED, 5);

    private long now;
    private int wakes;
    private final List<List<Report>> commits = new ArrayList<>();
    private UnaryOperator<List<Report>> ledger = reports ->
            reports.stream().filter(report -> report.task().equals(DOWN.task())).toList();
    private final ReportQueue queue = new ReportQueue(
            reports -> {
                commits.add(reports);
                return ledger.apply(reports);
            },
            () -> now,
            Meters.NONE,
            () -> wakes++);

    @Test
    void aRequestIsAnsweredOnlyOnceAllOfItIsCommitted() {
        CompletableFuture<?> whole = queue.add(List.of(UP), false);
        CompletableFuture<?> part = queue.add(List.of(UP, DOWN), false);

        assertThat(queue.step()).isEqualTo(ReportQueue.RETRY_MILLIS);
        assertThat(whole).isCompleted();
        assertThat(part).isNotDone();

        ledger = reports -> List.of();
        stepAfter(ReportQueue.RETRY_MILLIS);
        assertThat(commits).last().isEqualTo(List.of(DOWN));
        assertThat(part).isCompleted();
    }

    @Test
    void requestsThatAreGivenUpDuringAnOutageAreNotKept() {
        CompletableFuture<?> inCommit = queue.add(List.of(DOWN), false);
        CompletableFuture<?> kept = queue.add(List.of(UP), false);
        ledger = reports -> {
            inCommit.cancel(false);
            queue.add(List.of(RENEWAL), false).cancel(false);
            throw new IllegalStateException("locked");
        };
        assertThatThrownBy(queue::step).hasMessage("locked");

        ledger = reports -> List.of();
        stepAfter(ReportQueue.RETRY_MILLIS);

        assertThat(commits).last().isEqualTo(List.of(UP));
        assertThat(kept).isCompleted();
    }

    @Test
    void ofEqualRenewalsOneWaitsAndTheNextTakesItsPlaceIfItIsGivenUp() {
        CompletableFuture<?> first = queue.add(List.of(RENEWAL), true);
        CompletableFuture<?> second = queue.add(List.of(RENEWAL), true);
        queue.step();
        stepAfter(ReportQueue.RETRY_MILLIS);
        assertThat(first).isNotDone();
        assertThat(second).isCompleted();

        first.cancel(false);
        CompletableFuture<?> third = queue.add(List.of(RENEWAL), true);
        queue.step();
        assertThat(third).isNotDone();
    }

    @Test
    void aTrickleGathersButAnAwaitedReportEndsTheGathering() {
        commit(1);
        queue.add(List.of(UP), false);
        assertThat(queue.step()).isEqualTo(ReportQueue.GATHER_MILLIS);
        wakes = 0;
        queue.add(List.of(UP), false);
        assertThat(wakes).isZero();

        CompletableFuture<?> step = queue.add(List.of(UP), true);
        assertThat(wakes).isOne();
        queue.step();
        assertThat(step).isCompleted();
    }

    @Test
    void awaitedReportsGatherBrieflyWhileManyAreComing() {
        commit(ReportQueue.MANY_REPORTS);
        queue.add(List.of(UP), true);

        assertThat(queue.step()).isEqualTo(ReportQueue.SHORT_GATHER_MILLIS);
    }

    @Test
    void nothingGathersForASecondAfterTasksWaitedForALimit() {
        queue.hurry();
        now += 999;
        commit(1);
        commit(1);

        now++;
        queue.add(List.of(UP), false);
        assertThat(queue.step()).isEqualTo(ReportQueue.GATHER_MILLIS - 1);
    }

    @Test
    void aFullBatchIsCommittedAtOnceAndNoLargerThanThat() {
        commit(1);
        Report large = new Report.Done(UP.task(), "", new byte[1 << 20], 1);
        for (int i = 0; i < 100; i++) {
            queue.add(List.of(large), false);
        }

        assertThat(queue.step()).isZero();
        assertThat(commits.get(1).size() << 20).isBetween(1, (int) TaskTable.BATCH_BYTES);
    }

    private void commit(int reports) {
        CompletableFuture<?> answer = queue.add(Collections.nCopies(reports, UP), false);
        queue.step();
        assertThat(answer).isCompleted();
    }

    private void stepAfter(long millis) {
        now += millis;
        queue.step();
    }
}
