package org.gearsloth.engine.query;

/** What the job servers say of a function's workers, which tells why its tasks wait. */
public interface Workers {
    /** For one who has not asked. */
    Workers UNKNOWN = function -> Supply.FREE;

    enum Supply {
        NONE,
        /** Jobs are queued for them. */
        BUSY,
        FREE
    }

    Supply supply(String function);
}
