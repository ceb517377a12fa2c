package org.gearsloth.store.internal;

import java.util.List;
import java.util.Set;
import org.gearsloth.store.Queues;

/** {@link Queues} that can tell in one round trip what a new task must know before it is sent. */
public interface Surveys {
    /**
     * What lies ahead of some functions' new tasks.
     *
     * @param firstDue the earliest time on the timeline, or {@link Long#MAX_VALUE}
     * @param paused all paused functions
     * @param heads the fronts of those functions' queues
     */
    record Survey(long firstDue, Set<String> paused, List<Queues.Head> heads) {}

    Survey survey(Set<String> functions);
}
