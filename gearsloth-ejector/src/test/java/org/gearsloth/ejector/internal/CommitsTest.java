package org.gearsloth.ejector.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.Test;

class CommitsTest {
    private static final Report UP = new Report.Done(new TaskRef.ById("up"));
    private static final Report DOWN = new Report.Done(new TaskRef.ById("down"));
    private static final Report RENEWAL = new Report.News(new TaskRef.ById("down"), "", Report.Kind.EXTENDED, 5);

    private UnaryOperator<List<Report>> ledger =
            reports -> reports.stream().filter(report -> !report.equals(UP)).toList();
    private final Commits commits = new Commits(reports -> ledger.apply(reports), Meters.NONE, new Pace(() -> 0));

    @Test
    void aRequestIsAnsweredOnlyOnceAllOfItIsCommitted() {
        Request whole = Request.local(List.of(UP));
        Request part = Request.local(List.of(UP, DOWN));

        List<Request> waiting = commit(whole, part);

        assertThat(whole.answer()).isCompleted();
        assertThat(part.answer()).isNotDone();
        assertThat(waiting).map(Request::reports).containsExactly(List.of(DOWN));

        ledger = reports -> List.of();
        assertThat(commits.commit(waiting)).isEmpty();
        assertThat(part.answer()).isCompleted();
    }

    @Test
    void requestsThatWereGivenUpDoNotPileUpDuringAnOutage() {
        ledger = reports -> {
            throw new IllegalStateException("down");
        };
        Request kept = Request.local(List.of(UP));
        List<Request> batch = new ArrayList<>(List.of(Request.local(List.of(DOWN)), kept));
        batch.get(0).answer().cancel(false);

        assertThatThrownBy(() -> commits.commit(batch)).hasMessage("down");

        assertThat(batch).containsExactly(kept);
        assertThat(kept.answer()).isNotDone();
    }

    @Test
    void ofEqualRenewalsOneWaitsAndTheNextTakesItsPlaceIfItIsGivenUp() {
        Request first = Request.local(List.of(RENEWAL));
        Request second = Request.local(List.of(RENEWAL));
        Request third = Request.local(List.of(RENEWAL));

        assertThat(commit(first, second)).containsExactly(first);
        assertThat(second.answer()).isCompleted();

        first.answer().cancel(false);
        assertThat(commit(first, third)).containsExactly(third);
        assertThat(third.answer()).isNotDone();
    }

    private List<Request> commit(Request... batch) {
        return commits.commit(new ArrayList<>(List.of(batch)));
    }
}
