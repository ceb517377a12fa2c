package org.gearsloth.engine.service;

import java.time.Duration;
import org.gearsloth.engine.runtime.Countdown;

/** A request from its arrival to its answer. One thread at a time works on it. */
abstract class PendingRequest<T> {
    final Caller<T> caller;
    /** Until this runs out, a database that is down is waited for. */
    final Countdown patience;

    PendingRequest(Caller<T> caller, Duration patience) {
        this.caller = caller;
        this.patience = Countdown.of(patience);
    }

    /** Refuses the request because the database is unavailable, if that is allowed. Returns whether it did. */
    boolean giveUp(String reason) {
        caller.refuse(Caller.Cause.UNAVAILABLE, reason);
        return true;
    }

    /** Puts the request in the queue that serves it. */
    abstract void enqueue();
}
