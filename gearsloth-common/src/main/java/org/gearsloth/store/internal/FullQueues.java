package org.gearsloth.store.internal;

import java.util.List;
import java.util.Set;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Tally;
import org.jspecify.annotations.Nullable;

/**
 * What the queues of the built-in stores can answer beyond the released {@link Queues}. For a plug-in's store, the
 * engine works the same answers out more slowly.
 */
public interface FullQueues {
    /**
     * What a claim has to know before it sends a task.
     *
     * @param nextDue the first time on the timeline from the one asked for, or {@link Long#MAX_VALUE}
     * @param paused all paused functions
     * @param heads the fronts of the functions' queues
     *
     */
    record Overview(long nextDue, Set<String> paused, List<Queues.Head> heads) {}

    /** Reads an overview for some functions, in one round trip. */
    Overview overview(Set<String> functions, long from);

    /** Like {@link Queues#sent}, but it may leave out the rows that no built-in controller has. */
    List<Entry> watched(@Nullable Entry after, int limit);

    /** Returns the first leases and workflows that are due by a time, with no lock. It may add other sent rows. */
    List<Entry> unwatched(long until, int limit);

    /** Like {@link Snapshot#list}, for the rows in some places. */
    List<Entry> list(Query query, Set<Place> places, int limit);

    /** Like {@link Snapshot#tally}, for the rows in some places. */
    List<Tally> tally(Query query, Set<Place> places);

    GroupQueues groups();
}
