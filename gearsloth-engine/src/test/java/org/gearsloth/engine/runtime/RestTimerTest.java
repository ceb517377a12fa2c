package org.gearsloth.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RestTimerTest {
    private long now = -500;
    private final RestTimer timer = new RestTimer(() -> now, 19, 200);

    @Test
    void theRestIsAMultipleOfTheWorkButNoShorterThanTheShortest() {
        timer.runIfDue(() -> now += 100);
        assertThat(timer.millisLeft()).isEqualTo(1900);

        timer.runIfDue(() -> now += 5000);
        assertThat(timer.millisLeft()).isEqualTo(1900);

        now += 1900;
        timer.runIfDue(() -> now += 1);
        assertThat(timer.millisLeft()).isEqualTo(200);
    }
}
