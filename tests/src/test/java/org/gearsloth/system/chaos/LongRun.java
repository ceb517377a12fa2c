package org.gearsloth.system.chaos;

import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Layout;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What {@code make chaos} runs. Its name keeps it out of the ordinary tests. */
@Execution(ExecutionMode.SAME_THREAD)
class LongRun {
    static Stream<FaultRun> runs() {
        return Layout.parseAll(System.getProperty("run.db"))
                .map(layout ->
                        new FaultRun(layout, setting("seed"), setting("faults"), setting("tasks"), setting("latency")));
    }

    @ParameterizedTest
    @MethodSource("runs")
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void thePromisesHold(FaultRun run) throws Exception {
        run.check();
    }

    private static int setting(String name) {
        return Integer.parseInt(System.getProperty("run." + name));
    }
}
