package org.gearsloth.bench.trial;

import java.util.List;
import org.gearsloth.bench.report.Text;

/** Tasks a second, over several rounds. */
public record Rate(double least, double median, double most) {
    public static Rate of(List<Double> rounds) {
        List<Double> sorted = rounds.stream().sorted().toList();
        return new Rate(sorted.get(0), sorted.get(sorted.size() / 2), sorted.get(sorted.size() - 1));
    }

    public String range() {
        return Text.whole(least) + " to " + Text.whole(most);
    }
}
