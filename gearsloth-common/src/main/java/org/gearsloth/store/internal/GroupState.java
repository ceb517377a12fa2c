package org.gearsloth.store.internal;

import java.util.Comparator;
import org.gearsloth.gearman.Priority;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a group while it has tasks waiting, has used some of its rate, or is paused.
 *
 * @param group the empty text stands for the tasks without a group
 * @param turn when the group is looked at next, or null if it has no task and is kept only for its pace
 * @param pace when its rate allows the next delivery, in epoch microseconds
 * @param holder the task that keeps the first place of an ordered group while it waits for its next try
 */
public record GroupState(
        String function,
        String group,
        @Nullable Turn turn,
        long pace,
        @Nullable String holder,
        boolean paused) {
    /**
     * A group's place in the rotation.
     *
     * @param priority that of its first task
     * @param at from when it may send, or {@link #BLOCKED} until something wakes it
     * @param number orders the turns of one millisecond
     */
    public record Turn(Priority priority, long at, long number) {
        public static final long BLOCKED = Long.MAX_VALUE;
        public static final Comparator<Turn> ORDER =
                Comparator.comparing(Turn::priority).thenComparingLong(Turn::at).thenComparingLong(Turn::number);

        public static Turn blocked(Priority priority) {
            return new Turn(priority, BLOCKED, 0);
        }
    }

    /** The state of a group of which nothing is kept. */
    public static GroupState idle(String function, String group) {
        return new GroupState(function, group, null, 0, null, false);
    }

    public boolean isBlocked() {
        return turn != null && turn.at == Turn.BLOCKED;
    }

    /** The priority of its first task, as far as that is known. */
    public Priority priority() {
        return turn == null ? Priority.NORMAL : turn.priority;
    }

    public GroupState withTurn(@Nullable Turn value) {
        return new GroupState(function, group, value, pace, holder, paused);
    }

    public GroupState withPace(long value) {
        return new GroupState(function, group, turn, value, holder, paused);
    }

    public GroupState withHolder(@Nullable String value) {
        return new GroupState(function, group, turn, pace, value, paused);
    }

    public GroupState withPaused(boolean value) {
        return new GroupState(function, group, turn, pace, holder, value);
    }
}
