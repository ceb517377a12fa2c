package org.gearsloth.engine.claim;

import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskCodec;

/** A place in a queue or on the timeline, which are ordered by a time and then by id. */
record QueuePlace(long time, String id) implements Comparable<QueuePlace> {
    /** The place behind every task of a time. Ids are ASCII, so they all sort before this one. */
    static QueuePlace after(long time) {
        return new QueuePlace(time, "\u007f");
    }

    static QueuePlace inQueue(StoredTask task) {
        return new QueuePlace(task.place(), task.id());
    }

    static QueuePlace onTimeline(StoredTask task) {
        return new QueuePlace(TaskCodec.due(task), task.id());
    }

    boolean isBefore(QueuePlace other) {
        return compareTo(other) < 0;
    }

    QueuePlace orEarlier(QueuePlace other) {
        return isBefore(other) ? this : other;
    }

    @Override
    public int compareTo(QueuePlace other) {
        return time != other.time ? Long.compare(time, other.time) : id.compareTo(other.id);
    }
}
