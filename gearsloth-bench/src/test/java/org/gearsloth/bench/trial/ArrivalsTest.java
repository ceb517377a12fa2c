package org.gearsloth.bench.trial;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** No figure comes from a trial that lost or repeated a task. */
class ArrivalsTest {
    private static final Duration PATIENCE = Duration.ofMillis(1);

    private final Arrivals arrivals = new Arrivals();

    @Test
    void everyTaskHasItsTime() throws Exception {
        long start = Arrivals.nowMicros();
        for (int i = 0; i < 3000; i++) {
            arrivals.note(issue());
        }

        assertThat(LongStream.of(arrivals.collect(PATIENCE))).hasSize(3000).allMatch(time -> time >= start);
        assertThat(issue()).hasSize(100);
    }

    @Test
    void aLostTaskFailsTheTrial() {
        arrivals.note(issue());
        issue();

        assertThatThrownBy(() -> arrivals.collect(PATIENCE)).hasMessage("1 of 2 tasks never ran");
    }

    @Test
    void soDoesARepeatFromThisTrialOrAnEarlierOne() throws Exception {
        byte[] earlier = issue();
        arrivals.note(earlier);
        arrivals.collect(PATIENCE);
        byte[] current = issue();
        List.of(earlier, current, current).forEach(arrivals::note);

        assertThatThrownBy(() -> arrivals.collect(PATIENCE)).hasMessage("tasks ran again, 2 in all");
    }

    private byte[] issue() {
        return arrivals.issue().getBytes(US_ASCII);
    }
}
