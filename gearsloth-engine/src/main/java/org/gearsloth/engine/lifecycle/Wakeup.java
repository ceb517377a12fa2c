package org.gearsloth.engine.lifecycle;

import java.util.Set;

/**
 * What a commit means for a runner.
 *
 * @param due the earliest time that it put on the timeline, or {@link Long#MAX_VALUE}
 * @param functions those whose queues grew, or whose limits have room again
 * @param limited whether any of those functions has limits
 */
public record Wakeup(long due, Set<String> functions, boolean limited) {
    boolean isEmpty() {
        return due == Long.MAX_VALUE && functions.isEmpty();
    }
}
