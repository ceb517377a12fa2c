package org.gearsloth.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RequestLogTest {
    private long now;
    private final List<String> lines = new ArrayList<>();
    private final RequestLog log = new RequestLog(() -> now, lines::add);

    @Test
    void aRepeatedMistakeHidesNoOtherAndIsCounted() {
        for (int i = 0; i < 500; i++) {
            log.add("Refused", "not a date: \"" + i + "\"");
        }
        log.add("Refused", "another");

        assertThat(lines).hasSize(4).last().isEqualTo("Refused: another (after 497 that were not logged)");
    }

    @Test
    void endlessReasonsCostAFewLinesAMinute() {
        for (int i = 0; i < 5000; i++) {
            log.add("Refused", "reason " + i);
        }
        assertThat(lines).hasSize(RequestLog.LINES_PER_MINUTE);

        now += 60_000;
        log.add("Refused", "later");
        assertThat(lines).last().isEqualTo("Refused: later (after 4970 that were not logged)");
    }
}
