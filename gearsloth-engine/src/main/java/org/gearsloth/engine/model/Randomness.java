package org.gearsloth.engine.model;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleSupplier;
import java.util.function.LongFunction;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskIds;

/**
 * What a ledger leaves to chance, so that a simulation can repeat it.
 *
 * @param ids gives a new task's id, for the time
 * @param jitter gives a number from 0 up to 1
 * @param exactClock whether the clock loses no part of a millisecond in a reading, which holds only for a test's
 */
public record Randomness(LongFunction<String> ids, DoubleSupplier jitter, boolean exactClock) {
    public static final Randomness SYSTEM =
            new Randomness(TaskIds::next, () -> ThreadLocalRandom.current().nextDouble(), false);

    /** The time to count a request's {@code after} from. A delay gets a millisecond more, which an exact clock spares. */
    public long delayStart(Fields request, long now) {
        return exactClock && request.millis("after") > 0 ? now - 1 : now;
    }
}
