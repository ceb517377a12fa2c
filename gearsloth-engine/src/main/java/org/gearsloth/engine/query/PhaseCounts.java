package org.gearsloth.engine.query;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.time.Dates;

/**
 * Counts tasks by function and phase, in one pass over the index. The index cannot tell a task that a controller of
 * its own is running from one that has failed. Those are read, and past {@link #MAX_ROWS_READ} the rest are taken to
 * divide as these do.
 */
public final class PhaseCounts {
    private static final int MAX_ROWS_READ = 2000;

    private final Snapshot store;
    private final Queues queues;
    private final long now;
    private final List<Workload> parts = new ArrayList<>();

    private PhaseCounts(Snapshot store, long now) {
        this.store = store;
        this.now = now;
        queues = PlainQueues.of(store);
    }

    public static List<Workload> take(Snapshot store, long now) {
        return store.atOneMoment(new PhaseCounts(store, now)::count);
    }

    private List<Workload> count() {
        store.paused()
                .forEach(name -> parts.add(new Workload(name, 0, 0, 0, 0, 0, Workload.NEVER, Workload.NEVER, true)));
        queues.tallyTimeline(Long.MIN_VALUE, now)
                .forEach(tally -> add(tally, tally.state().isLive() ? Phase.WAITING : Phase.FAILED, tally.count()));
        store.tally(Query.live().whereParked(true)).forEach(tally -> add(tally, Phase.WAITING, tally.count()));
        queues.tallySent().forEach(tally -> add(tally, Phase.RUNNING, tally.count()));
        List<Tally> ahead = queues.tallyTimeline(now + 1, Long.MAX_VALUE);
        countScheduled(inState(ahead, State.SCHEDULED));
        countLeased(inState(ahead, State.RUNNING), Phase.RETRYING);
        countLeased(inState(ahead, State.DISABLED), Phase.FAILED);
        return Workload.sum(parts.stream());
    }

    /** An occurrence that waits for the one before it is filed at the end of time. */
    private void countScheduled(List<Tally> tallies) {
        List<Entry> behind = read(State.SCHEDULED, Dates.MAX_MILLIS).stream()
                .filter(entry -> Phase.of(entry, now) == Phase.WAITING)
                .toList();
        behind.forEach(entry -> parts.add(Workload.of(
                entry.row().function(), Phase.WAITING, 1, entry.row().firstDue())));
        tallies.forEach(tally ->
                add(tally, Phase.SCHEDULED, tally.count() - of(tally, behind).size()));
    }

    private void countLeased(List<Tally> tallies, Phase otherwise) {
        List<Entry> sample = tallies.isEmpty() ? List.of() : read(tallies.get(0).state(), now + 1);
        for (Tally tally : tallies) {
            List<Entry> own = of(tally, sample);
            long seen =
                    own.stream().filter(entry -> Entries.isRunning(entry, now)).count();
            long running = own.isEmpty() ? 0 : tally.count() * seen / own.size();
            add(tally, Phase.RUNNING, running);
            add(tally, otherwise, tally.count() - running);
        }
    }

    private List<Entry> read(State state, long from) {
        Query query = Query.all().inStates(state).whereParked(false).dueFrom(from);
        List<String> ids = Rows.ids(store.list(query, MAX_ROWS_READ));
        return ids.isEmpty()
                ? List.of()
                : queues.find(ids).stream()
                        .filter(entry -> entry.marks().place() == Place.TIMELINE)
                        .toList();
    }

    private void add(Tally tally, Phase phase, long tasks) {
        parts.add(Workload.of(tally.function(), phase, Math.max(0, tasks), tally.earliestDue()));
    }

    private static List<Tally> inState(List<Tally> tallies, State state) {
        return tallies.stream().filter(tally -> tally.state() == state).toList();
    }

    private static List<Entry> of(Tally tally, List<Entry> entries) {
        return entries.stream()
                .filter(entry -> entry.row().function().equals(tally.function()))
                .toList();
    }
}
