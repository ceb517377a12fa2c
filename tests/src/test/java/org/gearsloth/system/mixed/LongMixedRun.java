package org.gearsloth.system.mixed;

import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Layout;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What {@code make mixed} runs. Its name keeps it out of the ordinary tests. */
@Execution(ExecutionMode.SAME_THREAD)
class LongMixedRun {
    static Stream<MixedRun> runs() {
        return Layout.parseAll(System.getProperty("run.db"))
                .map(layout -> new MixedRun(layout, setting("seed"), setting("length"), setting("latency"), true));
    }

    @ParameterizedTest
    @MethodSource("runs")
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void theFeaturesKeepTheirPromisesTogether(MixedRun run) throws Exception {
        run.check();
    }

    private static int setting(String name) {
        return Integer.parseInt(System.getProperty("run." + name));
    }
}
