package org.gearsloth.engine.query;

/** What the job servers say of a function's workers, which tells why its tasks wait. */
public interface Workers {
    /** For one who has not asked. */
    Workers UNKNOWN = function -> Supply.FREE;

    enum Supply {
        NONE,
        /** Jobs are queued for them. */
        BUSY,
        FREE,
        /** A daemon or every job server is down, so no task reaches them. */
        CUT_OFF
    }

    Supply supply(String function);

    /** Whether a task that has been sent is known to be only queued, so that no worker has it. */
    default boolean hasQueued(String id) {
        return false;
    }
}
