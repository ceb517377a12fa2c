package org.gearsloth.system.mixed;

import org.gearsloth.system.backend.Layout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The short mixed run. Each has three daemons and a stream of commands, so the stores take turns. */
@Execution(ExecutionMode.SAME_THREAD)
class MixedRunTest {
    @ParameterizedTest
    @CsvSource({"SQLITE, 0", "MYSQL, 0", "POSTGRESQL, 10"})
    void theFeaturesKeepTheirPromisesTogether(Layout layout, int latencyMillis) throws Exception {
        new MixedRun(layout, 1, 20, latencyMillis, false).check();
    }
}
