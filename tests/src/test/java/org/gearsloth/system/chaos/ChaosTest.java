package org.gearsloth.system.chaos;

import org.gearsloth.system.backend.Layout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The short fault run. Each has eight JVMs, so the stores take turns. */
@Execution(ExecutionMode.SAME_THREAD)
class ChaosTest {
    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void thePromisesHoldThroughOverlappingFaults(Layout layout) throws Exception {
        new FaultRun(layout, 1, 14, 3000, 0).check();
    }
}
