package org.gearsloth.engine.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.History;
import org.junit.jupiter.api.Test;

/** Function names come from users, so only so many become labels. */
class LabelCapTest {
    private static final long NEVER = Workload.NEVER;

    @Test
    void laterFunctionsAreCountedAsOne() {
        Counters counters = new Counters();
        for (int i = 0; i < 1000; i++) {
            counters.ended("f" + i % 500, Meters.Result.SUCCEEDED, 1);
        }

        HistogramSnapshot runs = (HistogramSnapshot) counters.registry()
                .scrape("gearsloth_function_run_seconds"::equals)
                .get(0);
        assertThat(runs.getDataPoints())
                .hasSize(101)
                .allSatisfy(point -> assertThat(point.getCount())
                        .isEqualTo(Counters.OTHERS.equals(point.getLabels().get("function")) ? 800 : 2));
    }

    @Test
    void functionsInTroubleKeepTheirNamesAndTheRestAreSummed() {
        List<Workload> workloads = new ArrayList<>();
        for (int i = 100; i < 400; i++) {
            workloads.add(new Workload("a" + i, 1, 0, 0, 0, 0, NEVER, 9000, i == 399));
        }
        Workload behind = new Workload("behind", 0, 5, 0, 0, 0, 1000, NEVER, false);
        Workload failing = new Workload("failing", 0, 0, 0, 2, 0, NEVER, 9000, false);
        workloads.addAll(List.of(behind, failing));
        List<History.Count> ended = List.of(
                new History.Count("lapsed", Outcome.EXPIRED, 0, 1),
                new History.Count("quiet", Outcome.SUCCEEDED, 0, 7));

        Standing standing = Standing.of(workloads, ended, 5000);

        assertThat(standing.functions())
                .hasSize(101)
                .contains(behind, failing, new Workload(Counters.OTHERS, 203, 0, 0, 0, 0, NEVER, 9000, false));
        assertThat(standing.ended("lapsed", Outcome.EXPIRED)).isEqualTo(1);
        assertThat(standing.ended(Counters.OTHERS, Outcome.SUCCEEDED)).isEqualTo(7);
    }
}
