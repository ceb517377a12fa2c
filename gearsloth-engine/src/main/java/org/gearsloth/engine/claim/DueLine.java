package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Queues;
import org.jspecify.annotations.Nullable;

/**
 * One function's due tasks in the order in which they are to be sent: those that have just come off the timeline,
 * lined up with the fronts of its queues. A claim sees only a part of the due tasks, so the line also knows from where
 * on an unseen task could be overtaken.
 */
final class DueLine {
    static final Comparator<StoredTask> ORDER = Comparator.<StoredTask, Priority>comparing(
                    task -> task.content().priority())
            .thenComparingLong(StoredTask::place)
            .thenComparing(StoredTask::id);

    /** A lane without a group may stand for all groups. */
    private static final String ANY_GROUP = "";

    private final String function;
    private final ChangeSet changes;
    private final List<StoredTask> arrivals;

    /** For each priority that has tasks waiting, a time no later than the place of its first. */
    private final Map<Priority, Long> heads = new EnumMap<>(Priority.class);

    /** The last task that was read of each queue that has more. */
    private final List<StoredTask> lastOfFronts = new ArrayList<>();

    private List<StoredTask> foreign = List.of();
    private @Nullable QueuePlace edge;
    private Claim.Cleared cleared = Claim.Cleared.NOTHING;

    DueLine(String function, ChangeSet changes, List<StoredTask> arrivals, List<Queues.Head> stored) {
        this.function = function;
        this.changes = changes;
        this.arrivals = arrivals;
        stored.forEach(head -> heads.put(head.priority(), head.due()));
    }

    /**
     * Keeps the queues from passing the due rows that are still on the timeline.
     *
     * @param lastRead the last row that the claim has read there, or null if it has read all that are due
     * @param beyond what is known of the rows after that
     */
    void stopAt(@Nullable QueuePlace lastRead, Claim.Cleared beyond) {
        edge = lastRead;
        cleared = beyond;
    }

    /** Keeps the line from passing these tasks, which another runner has locked. */
    void yieldTo(List<StoredTask> others) {
        foreign = others;
    }

    /**
     * Locks the fronts of the queues, and returns the whole line.
     *
     * @param wanted how many tasks to read of a priority's queue
     * @param needsNoRoom tells a task that will leave its queue whatever the room, after which more are read
     */
    List<StoredTask> read(ToIntFunction<Priority> wanted, Predicate<StoredTask> needsNoRoom) {
        List<StoredTask> line = new ArrayList<>(arrivals);
        for (Priority priority : List.copyOf(heads.keySet())) {
            QueuePlace end = safeUntil(unfinishedLanes().anyMatch(lane -> lane.priority() == priority));
            int limit = Math.min(wanted.applyAsInt(priority), TaskTable.BATCH_ROWS);
            if (limit == 0 || heads.getOrDefault(priority, 0L) > end.time()) {
                continue;
            }
            List<StoredTask> front = lock(priority, end, limit);
            if (front.size() == limit
                    && limit < TaskTable.BATCH_ROWS
                    && front.stream().anyMatch(needsNoRoom)) {
                limit = TaskTable.BATCH_ROWS;
                front = lock(priority, end, limit);
            }
            if (front.size() == limit) {
                lastOfFronts.add(front.get(limit - 1));
                heads.put(priority, front.get(limit - 1).place());
            } else if (edge == null) {
                heads.remove(priority);
            } else {
                heads.put(priority, end.time());
            }
            front.stream()
                    .filter(task -> QueuePlace.inQueue(task).isBefore(end))
                    .forEach(line::add);
        }
        line.sort(ORDER);
        return line;
    }

    /** Returns the task after which the line may have gaps, or null if it has none. */
    @Nullable
    StoredTask lastSafe() {
        return Stream.concat(lastOfFronts.stream(), foreign.stream()).min(ORDER).orElse(null);
    }

    /** Gives for each group the place before which all its due tasks have been in this line, whatever their priority. */
    Function<String, QueuePlace> seenUntil() {
        QueuePlace queued = heads.values().stream()
                .map(time -> new QueuePlace(time, ""))
                .reduce(QueuePlace.after(Long.MAX_VALUE), QueuePlace::orEarlier);
        Map<String, QueuePlace> locked =
                foreign.stream().collect(toMap(StoredTask::group, QueuePlace::inQueue, QueuePlace::orEarlier));
        Set<String> unfinished = unfinishedLanes()
                .map(lane -> requireNonNullElse(lane.group(), ANY_GROUP))
                .collect(toSet());
        return group -> safeUntil(unfinished.contains(group) || unfinished.contains(ANY_GROUP))
                .orEarlier(queued)
                .orEarlier(locked.getOrDefault(group, queued));
    }

    /** Notes that a task of the line is in its queue after the claim. */
    void waits(StoredTask task) {
        heads.merge(task.content().priority(), task.place(), Math::min);
    }

    List<Queues.Head> heads() {
        return heads.entrySet().stream()
                .map(head -> new Queues.Head(function, head.getKey(), head.getValue()))
                .toList();
    }

    /** The lanes that may have more on the timeline: the known bursts, and those whose tasks have just come off it. */
    private Stream<Lane> unfinishedLanes() {
        return edge == null
                ? Stream.empty()
                : Stream.concat(
                        cleared.bursts().stream().filter(lane -> lane.function().equals(function)),
                        arrivals.stream()
                                .map(task -> new Lane(
                                        function,
                                        task.content().priority(),
                                        task.content().group())));
    }

    /** A queue that is part of no burst is safe to serve for as far as the timeline holds only bursts. */
    private QueuePlace safeUntil(boolean mayBeInBurst) {
        QueuePlace lastRead = edge;
        if (lastRead == null) {
            return QueuePlace.after(changes.horizon());
        }
        return cleared.until() >= lastRead.time() && !mayBeInBurst
                ? QueuePlace.after(Math.min(cleared.until(), changes.horizon()))
                : new QueuePlace(lastRead.time(), lastRead.id() + ' ');
    }

    private List<StoredTask> lock(Priority priority, QueuePlace end, int limit) {
        return changes.tasks().decode(changes.tasks().queues().lockWaiting(function, priority, end.time(), limit));
    }
}
