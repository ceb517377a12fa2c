package org.gearsloth.store.internal;

import java.util.List;
import java.util.Set;
import org.gearsloth.store.Queues;

/** {@link Queues} that can tell in one round trip what a claim must know before it sends a task. */
public interface Surveys {
    /** For more functions than this, reading all heads costs less than asking for each, as a survey does. */
    int FEW_FUNCTIONS = 50;
    /**
     * What lies ahead of some functions' due tasks.
     *
     * @param nextDue the first time on the timeline from the one asked for, or {@link Long#MAX_VALUE}
     * @param paused all paused functions
     * @param heads the fronts of those functions' queues
     */
    record Survey(long nextDue, Set<String> paused, List<Queues.Head> heads) {}

    Survey survey(Set<String> functions, long from);
}
