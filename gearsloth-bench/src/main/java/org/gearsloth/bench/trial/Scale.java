package org.gearsloth.bench.trial;

import java.time.Duration;

/** The size of the trials. A quick run cuts each to a tenth, which tries the benchmark out and measures nothing. */
public record Scale(boolean quick) {
    public Duration of(Duration length) {
        return quick ? length.dividedBy(10) : length;
    }

    public int of(int count) {
        return quick ? count / 10 : count;
    }
}
