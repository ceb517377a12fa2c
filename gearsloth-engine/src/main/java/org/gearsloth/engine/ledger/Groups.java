package org.gearsloth.engine.ledger;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Place;

/**
 * Keeps a full group out of the other groups' way. Its tasks are held in a queue of their own, and whenever one of the
 * group leaves the function's queue or ends a delivery, the first held task takes its place there. The function's lock
 * keeps a task from being held just as the last one before it leaves.
 */
public final class Groups {
    private final ChangeSet changes;
    private final Map<String, Map<String, Integer>> vacancies = new TreeMap<>();

    public Groups(ChangeSet changes) {
        this.changes = changes;
    }

    public boolean isLimited(Lane lane) {
        return lane.group() != null && changes.policy(lane.function()).groupConcurrency() > 0;
    }

    public void vacated(Lane lane) {
        if (isLimited(lane)) {
            release(lane, 1);
        }
    }

    /** Lets some of a group's held tasks into the function's queue, at the next flush. */
    public void release(Lane lane, int count) {
        vacancies
                .computeIfAbsent(lane.function(), function -> new HashMap<>())
                .merge(requireNonNull(lane.group()), count, Integer::sum);
    }

    /** Returns the paces of those functions' rates. */
    public Map<String, Long> lock(Set<String> functions) {
        return functions.isEmpty()
                ? Map.of()
                : changes.store().policies().orElseThrow().lock(functions);
    }

    /** Returns whether there was anything to do. */
    public boolean refill() {
        if (vacancies.isEmpty()) {
            return false;
        }
        lock(vacancies.keySet());
        vacancies.forEach((function, counts) -> {
            for (Entry held : changes.queues().lockHeld(function, counts)) {
                changes.update(
                        held,
                        Entries.parked(
                                held,
                                Place.WAITING,
                                held.row().progress(),
                                Notes.of(held),
                                held.marks().expires()));
            }
        });
        vacancies.clear();
        return true;
    }
}
