package org.gearsloth.bench;

import java.util.Arrays;

/** Tasks a second, over several rounds. */
record Rate(double least, double median, double most) {
    static Rate of(double... rounds) {
        double[] sorted = Arrays.stream(rounds).sorted().toArray();
        return new Rate(sorted[0], sorted[sorted.length / 2], sorted[sorted.length - 1]);
    }

    /** Such as {@code 1/4.5}. */
    String shareOf(Rate whole) {
        return "1/" + Text.tenths(whole.median / median);
    }
}
