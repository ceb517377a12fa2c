package org.gearsloth.bench.trial;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gearsloth.bench.report.Text;

/** How many milliseconds after their time tasks reached the worker, and how many came before it. */
public record Lateness(double p50, double p99, double most, long early) {
    public static Lateness of(long[] dueMillis, long[] arrivedMicros) {
        double[] late = IntStream.range(0, dueMillis.length)
                .mapToDouble(i -> (arrivedMicros[i] - dueMillis[i] * 1000) / 1000.0)
                .sorted()
                .toArray();
        long early = Arrays.stream(late).filter(millis -> millis < 0).count();
        return new Lateness(percentile(late, 50), percentile(late, 99), percentile(late, 100), early);
    }

    public String describe() {
        return Text.tenths(p50) + " / " + Text.tenths(p99) + " ms";
    }

    private static double percentile(double[] sorted, int percent) {
        return sorted[(sorted.length * percent + 99) / 100 - 1];
    }
}
