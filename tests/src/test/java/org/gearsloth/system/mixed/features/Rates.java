package org.gearsloth.system.mixed.features;

import java.util.Comparator;
import java.util.List;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Submitted;

/** Checks a rate from outside, where the time between a task's sending and its start is not known. */
final class Rates {
    private Rates() {}

    /** The tasks that were submitted after one moment and had started by another were all sent in between. */
    static void require(Evidence evidence, List<Submitted> tasks, int perSecond, int burst, String otherwise) {
        List<Submitted> started = tasks.stream()
                .filter(one -> !evidence.callsWithId(one.id()).isEmpty())
                .sorted(Comparator.comparingLong(one -> start(evidence, one)))
                .toList();
        for (long from :
                started.stream().mapToLong(Submitted::earliestStart).distinct().toArray()) {
            int count = 0;
            for (Submitted one : started) {
                long millis = start(evidence, one) - from;
                if (one.earliestStart() >= from && ++count > burst + (millis + 1) * perSecond / 1000) {
                    evidence.require(false, otherwise, count + " tasks in " + millis + " ms, up to " + one);
                    return;
                }
            }
        }
    }

    private static long start(Evidence evidence, Submitted one) {
        return evidence.callsWithId(one.id()).get(0).start();
    }
}
