package org.gearsloth.engine.model;

import org.jspecify.annotations.Nullable;

/** Where a stored task stands. The state diagram is in docs/architecture.md. Times are epoch milliseconds. */
public sealed interface TaskState {
    /** The phase that people are shown. */
    Phase phase(long now);

    /** It is on the timeline, where a runner takes it once it is due. */
    sealed interface Timed extends TaskState {
        long due();
    }

    /** It is due, and is in a queue. */
    sealed interface Queued extends TaskState {
        /** The time by which its queue is ordered. */
        long place();

        /** When it expires, or 0. */
        long expires();

        @Override
        default Phase phase(long now) {
            return Phase.WAITING;
        }
    }

    /** The row is no task to anyone who asks. */
    sealed interface Hidden extends TaskState {
        @Override
        default Phase phase(long now) {
            return Phase.UNKNOWN;
        }
    }

    /** It waits for its time: its first, the end of a snooze, or a series' next. */
    record Scheduled(long due) implements Timed {
        @Override
        public Phase phase(long now) {
            return due <= now ? Phase.WAITING : Phase.SCHEDULED;
        }
    }

    /** A delivery has failed, and it waits for the time of the next. */
    record Retrying(long due) implements Timed {
        @Override
        public Phase phase(long now) {
            return due <= now ? Phase.WAITING : Phase.RETRYING;
        }
    }

    /** It waits in its function's queue: for a worker, for room under a limit, or for a pause to end. */
    record Waiting(long place, long expires) implements Queued {}

    /** It waits in its group's queue, for the group's turn. */
    record WaitingInGroup(long place, long expires) implements Queued {}

    /** It is an occurrence that may not overlap with an earlier one, which has not ended. */
    record Blocked(String earlierRun) implements TaskState {
        @Override
        public Phase phase(long now) {
            return Phase.WAITING;
        }
    }

    /** It has been sent to a controller, and has no outcome yet. */
    record Running(CurrentDelivery delivery) implements TaskState {
        @Override
        public Phase phase(long now) {
            return Phase.RUNNING;
        }
    }

    /**
     * It is a workflow that has started.
     *
     * @param checkAt when a runner looks whether it has work left to do, or has lost a step
     */
    record RunningSteps(long checkAt) implements TaskState {
        @Override
        public Phase phase(long now) {
            return Phase.RUNNING;
        }
    }

    /** It has failed for good, and stays until somebody retries or purges it. */
    record Failed(long at) implements TaskState {
        @Override
        public Phase phase(long now) {
            return Phase.FAILED;
        }
    }

    /** It is written but not acknowledged, while it travels to a second server. */
    record Staged(long at) implements Hidden {}

    /**
     * The task has ended, but its row is still needed: to count a delivery under a limit, to keep a remembered key, or
     * to find the steps of a cancelled workflow.
     *
     * @param delivery keeps the row until its controller reports
     * @param until keeps the row until then
     */
    record Leftover(@Nullable CurrentDelivery delivery, long until) implements Hidden {}

    /** The row's content is a worker's result, which a workflow needs later. */
    record SavedResult() implements Hidden {}
}
