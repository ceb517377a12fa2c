package org.gearsloth.engine.query;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;

/** A stretch of a store's index whose rows are all in one phase. Counts and lists by phase are made of these. */
public record PhaseRange(Phase phase, Set<Place> places, Query query) {
    /** The stretches that hold all stored tasks, each task in one of them. */
    public static List<PhaseRange> all(long now) {
        Set<Place> timeline = Set.of(Place.TIMELINE);
        Query scheduled = Query.all().inStates(State.SCHEDULED);
        return List.of(
                new PhaseRange(
                        Phase.SCHEDULED, timeline, scheduled.dueFrom(now + 1).dueUntil(TaskCodec.NEVER - 1)),
                new PhaseRange(Phase.WAITING, timeline, Query.live().dueUntil(now)),
                new PhaseRange(Phase.WAITING, Set.of(Place.WAITING, Place.HELD), Query.live()),
                new PhaseRange(Phase.WAITING, timeline, scheduled.dueFrom(TaskCodec.NEVER)),
                new PhaseRange(Phase.RUNNING, Set.of(Place.SENT), Query.all()),
                new PhaseRange(
                        Phase.RETRYING,
                        timeline,
                        Query.all().inStates(State.RUNNING).dueFrom(now + 1)),
                new PhaseRange(Phase.FAILED, timeline, Query.all().inStates(State.DISABLED)));
    }

    /** Whether the index orders its rows by the time that people mean: when they fall or fell due, or failed. */
    public boolean isByTime() {
        return phase != Phase.RUNNING && query.earliest() != TaskCodec.NEVER;
    }

    public PhaseRange with(Query narrower) {
        return new PhaseRange(phase, places, narrower);
    }

    /** Counts the tasks of each function by phase, at one moment and from the index alone. */
    public static List<Workload> count(TaskTable tasks) {
        return tasks.store().atOneMoment(() -> {
            List<Workload> parts = new ArrayList<>();
            tasks.store().paused().forEach(name -> parts.add(Workload.paused(name)));
            for (PhaseRange range : all(tasks.now())) {
                if (range.isByTime() || range.phase == Phase.RUNNING) {
                    tasks.index()
                            .tally(range.query, range.places)
                            .forEach(tally -> parts.add(
                                    Workload.of(tally.function(), range.phase, tally.count(), tally.earliestDue())));
                } else {
                    // A series has at most one blocked occurrence, and only its row says since when it has waited.
                    tasks.decode(tasks.index().list(range.query, range.places, Integer.MAX_VALUE))
                            .forEach(task -> parts.add(Workload.of(
                                    task.function(),
                                    range.phase,
                                    1,
                                    task.times().fellDue())));
                }
            }
            return Workload.sum(parts.stream());
        });
    }
}
