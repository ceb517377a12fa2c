package org.gearsloth.engine.controller.outcome;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FailureLogTest {
    private final List<String> lines = new ArrayList<>();
    private long now;
    private final FailureLog log = new FailureLog(() -> now, lines::add, lines::add);

    @Test
    void theFirstFailureThenASummaryAMinuteThenTheRecovery() {
        for (int second = 0; second < 130; second++) {
            log.failed("mail", "t" + second, "refused " + second);
            pass(1);
        }
        log.succeeded("mail");
        pass(300);
        log.failed("mail", "t", "anew");

        assertThat(lines)
                .containsExactly(
                        "Function mail failed on task t0: refused 0",
                        "Function mail, in the last 60 s: 59 failed, 0 succeeded. The last cause: refused 59",
                        "Function mail, in the last 60 s: 60 failed, 0 succeeded. The last cause: refused 119",
                        "Function mail has recovered, after 130 failures",
                        "Function mail failed on task t: anew");
    }

    @Test
    void aFunctionThatFlapsCostsTwoLinesAMinute() {
        for (int round = 0; round < 60; round++) {
            log.failed("mail", "t", "no");
            log.succeeded("mail");
            pass(10);
        }

        assertThat(lines).hasSizeBetween(10, 22);
    }

    @Test
    void aRareJobsRecoveryIsToldADayLater() {
        log.failed("nightly", "t", "no");
        pass(86_400);
        log.succeeded("nightly");
        pass(1);

        assertThat(lines).hasSize(2).endsWith("Function nightly has recovered, after 1 failure");
    }

    @Test
    void functionsPastTheCapShareASummaryUntilThereIsRoom() {
        for (int i = 0; i < 10_000; i++) {
            log.failed("f" + i, "t", "no");
        }
        assertThat(lines).hasSize(FailureLog.MAX_FUNCTIONS + 1);

        pass(60);
        log.failed("late", "t", "no");
        assertThat(lines)
                .endsWith(
                        "Further functions, in the last 60 s: 9899 failed. The last cause: f9999: no",
                        "Function late failed on task t: no");
    }

    private void pass(int seconds) {
        for (int i = 0; i < seconds; i++) {
            now += 1000;
            log.sweep();
        }
    }
}
