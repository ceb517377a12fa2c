package org.gearsloth.engine.model;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleSupplier;
import java.util.function.LongFunction;
import org.gearsloth.task.internal.TaskIds;

/**
 * What a ledger leaves to chance, so that a simulation can repeat it.
 *
 * @param ids gives a new task's id, for the time
 * @param jitter gives a number from 0 up to 1
 */
public record Randomness(LongFunction<String> ids, DoubleSupplier jitter) {
    public static final Randomness SYSTEM =
            new Randomness(TaskIds::next, () -> ThreadLocalRandom.current().nextDouble());
}
