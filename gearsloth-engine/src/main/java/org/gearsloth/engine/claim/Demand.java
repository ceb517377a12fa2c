package org.gearsloth.engine.claim;

import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;

/** What controllers and workers can take now, as a runner sees it. A claim may be run again, so it changes nothing. */
public interface Demand {
    /** How a task reaches its controller. */
    enum Route {
        /** The controller is built in. It takes only what workers can start soon, and is watched while it has it. */
        WATCHED,
        /** It is a program of its own, which gets every due task and a lease. */
        LEASED,
        /** It is away, or far behind. */
        CLOSED
    }

    /** A function's share of the controllers. */
    record Room(int tasks, long bytes) {}

    /** Jobs that had to wait long for a worker and have just started, the last of them so long ago. */
    record LateStarts(int count, long ageMillis) {
        public static final LateStarts NONE = new LateStarts(0, 0);
    }

    Route route(TaskFields task);

    /** How much a function may send at a priority, if at most {@code maxQueued} of its jobs may wait for a worker. */
    Room room(String function, Priority priority, int maxQueued);

    boolean hasWorkers(String function);

    default LateStarts lateStarts(String function) {
        return LateStarts.NONE;
    }

    /** Whether the tasks that a leased controller has deferred should be offered again. */
    boolean takesDeferred(String function);
}
