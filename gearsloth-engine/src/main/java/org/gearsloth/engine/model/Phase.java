package org.gearsloth.engine.model;

import java.util.Locale;
import org.gearsloth.store.Ended;

/** Where a task stands, as people are shown it. */
public enum Phase {
    SCHEDULED,
    WAITING,
    RUNNING,
    RETRYING,
    FAILED,
    SUCCEEDED,
    CANCELLED,
    EXPIRED,
    SKIPPED,
    UNKNOWN;

    public static Phase of(Ended.Outcome outcome) {
        return valueOf(outcome.name());
    }

    /** Whether nothing more will happen to the task by itself. */
    public boolean isOver() {
        return compareTo(FAILED) >= 0;
    }

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
