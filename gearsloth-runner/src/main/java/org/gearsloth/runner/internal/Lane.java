package org.gearsloth.runner.internal;

import java.time.Duration;
import org.gearsloth.daemon.internal.Census;
import org.gearsloth.daemon.internal.Countdown;
import org.gearsloth.store.internal.Shard;
import org.jspecify.annotations.Nullable;

/** What a runner knows of one function that has deferred tasks. */
final class Lane {
    private static final Duration REST = Duration.ofMillis(250);

    private final String function;
    private @Nullable String controller;
    private Countdown rest = Countdown.of(Duration.ZERO);
    private long longestQueue;

    Lane(String function) {
        this.function = function;
    }

    String function() {
        return function;
    }

    /** Whether the function and its controller can take one more batch now. */
    synchronized boolean takesTurn(Census census) {
        if (!rest.isOver() || !census.isServed(function) || !hasController(census)) {
            return false;
        }
        // A short queue is not enough: one of large tasks is full while short, and more would only be deferred again.
        long queued = census.queued(function);
        boolean low = queued < Shard.BATCH_ROWS && queued <= longestQueue / 2;
        longestQueue = low ? queued : Math.max(longestQueue, queued);
        return low;
    }

    synchronized void sentTo(String controller) {
        this.controller = controller;
    }

    /** Its tasks are gone, or not due. */
    synchronized void foundEmpty() {
        rest = Countdown.of(REST);
    }

    /** Only its tasks name the controller, so it is unknown until their first turn. */
    private boolean hasController(Census census) {
        return controller == null || (census.isServed(controller) && census.queued(controller) < Shard.BATCH_ROWS);
    }
}
