package org.gearsloth.store;

/** Where a stored task stands. */
public enum State {
    /** Waits for its time. */
    SCHEDULED,
    /** Sent and not yet ejected. It is sent again when it falls due. */
    RUNNING,
    /** Kept, and not sent again. */
    DISABLED,
    /** Written but not acknowledged, while it travels to a second server. It is not sent. */
    STAGED;

    /** {@return whether the task is sent when it falls due} */
    public boolean isLive() {
        return this == SCHEDULED || this == RUNNING;
    }
}
