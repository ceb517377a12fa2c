package org.gearsloth.engine.claim;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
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

    private final String function;
    private final ChangeSet changes;
    private final List<StoredTask> arrivals;

    /** For each priority that has tasks waiting, a time no later than the place of its first. */
    private final Map<Priority, Long> heads = new EnumMap<>(Priority.class);

    /** The last task that was read of each queue that has more. */
    private final List<StoredTask> lastOfFronts = new ArrayList<>();

    private List<StoredTask> foreign = List.of();
    private @Nullable QueuePlace edge;
    private long cleared;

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
     * @param clearedUntil the time up to which the timeline is known to hold only the tasks of bursts
     */
    void stopAt(@Nullable QueuePlace lastRead, long clearedUntil) {
        edge = lastRead;
        cleared = clearedUntil;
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
            QueuePlace end = safeUntil(task -> task.content().priority() == priority);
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

    /** The place before which every due task of the function has been in this line, whatever its priority. */
    QueuePlace seenUntil() {
        return Stream.concat(
                        heads.values().stream().map(time -> new QueuePlace(time, "")),
                        foreign.stream().map(QueuePlace::inQueue))
                .reduce(safeUntil(task -> true), QueuePlace::orEarlier);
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

    /**
     * If none of the tasks that could be overtaken came off the timeline, they are not part of a burst there, and their
     * queue is safe to serve for as far as the timeline holds only bursts.
     */
    private QueuePlace safeUntil(Predicate<StoredTask> couldBeOvertaken) {
        QueuePlace lastRead = edge;
        if (lastRead == null) {
            return QueuePlace.after(changes.horizon());
        }
        return cleared >= lastRead.time() && arrivals.stream().noneMatch(couldBeOvertaken)
                ? QueuePlace.after(Math.min(cleared, changes.horizon()))
                : new QueuePlace(lastRead.time(), lastRead.id() + ' ');
    }

    private List<StoredTask> lock(Priority priority, QueuePlace end, int limit) {
        return changes.tasks().decode(changes.tasks().queues().lockWaiting(function, priority, end.time(), limit));
    }
}
