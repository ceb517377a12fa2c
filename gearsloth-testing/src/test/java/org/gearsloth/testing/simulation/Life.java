package org.gearsloth.testing.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.task.internal.TaskIds;

/** All that was seen of the task with one id. Only {@link #due} is on the wall clock. */
final class Life {
    final String id;
    final TaskPlan plan;
    /** Its place in the order of submission. */
    final int serial;

    final List<Run> runs = new ArrayList<>();
    /** By unique id, the jobs that a worker has been given, and when it dropped them. */
    final Map<String, List<Long>> taken = new HashMap<>();

    long due;
    boolean acknowledged;
    boolean refused;
    /** When it was cancelled, replaced or rescheduled under another id. */
    long recalledAt = Long.MAX_VALUE;
    /** A cancel has answered {@code scheduled}. */
    boolean neverAgain;
    /** Its row, while there is one. */
    Entry entry;

    Ended record;
    long storedAt;
    long sentAt = Long.MAX_VALUE;
    long firstSentAt = Long.MAX_VALUE;

    /** When its row last changed its place. */
    long movedAt;

    boolean rescheduled;
    long endedAt = Long.MAX_VALUE;
    /** By when it must be ready to run again, at the latest. */
    long readyAt;
    /** When it was last seen to have a job, or to need none. */
    long attendedAt;

    Life(String id, TaskPlan plan, int serial, long due) {
        this.id = id;
        this.plan = plan;
        this.serial = serial;
        this.due = due;
    }

    Work work() {
        return plan.work();
    }

    boolean isOccurrence() {
        return TaskIds.seriesOf(id) != null;
    }

    boolean isSeries() {
        return plan.every() > 0 && !isOccurrence();
    }

    boolean isSent() {
        return entry != null && entry.marks().place() == Place.SENT;
    }

    /** Whether it is an occurrence that may be waiting for the one before. */
    boolean mayOverlap() {
        return isOccurrence() && plan.overlap().equals("wait") && sentAt == Long.MAX_VALUE;
    }

    /** The tasks without a group are one group. */
    String group() {
        return plan.group() == null ? "" : plan.group();
    }

    boolean sharesGroupWith(Life other) {
        return group().equals(other.group());
    }

    /** How many tasks of its group may run at once. */
    int placesInGroup() {
        return work().policy.limits().placesOf(group());
    }

    /** Whether it comes before another of its function. Occurrences were not submitted, so they have no order then. */
    boolean isAheadOf(Life other) {
        int order = work().policy.limits().ordered() ? 0 : plan.priority().compareTo(other.plan.priority());
        order = order != 0 ? order : Long.compare(due, other.due);
        return order != 0 ? order < 0 : !isOccurrence() && !other.isOccurrence() && serial < other.serial;
    }

    /** Whether it has been sent and is not ready to run again, so that an ordered group may be waiting for it. */
    boolean keepsItsGroupWaiting(Story story) {
        return (firstSentAt != Long.MAX_VALUE || rescheduled) && (readyAt > story.now() || due > story.wall());
    }

    Run lastRun() {
        return runs.isEmpty() ? null : runs.get(runs.size() - 1);
    }

    @Override
    public String toString() {
        return work() + "#" + plan.number() + "/" + serial;
    }
}
