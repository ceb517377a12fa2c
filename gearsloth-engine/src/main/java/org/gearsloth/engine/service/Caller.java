package org.gearsloth.engine.service;

/**
 * Whoever waits for the answer to one request. The service calls it from its own threads, so no method may block for
 * long.
 *
 * @param <T> the answer
 */
public interface Caller<T> {
    /** Why a request that was well formed had no effect. */
    enum Cause {
        /** The database can never do what was asked. */
        REJECTED,
        /** The database is down or busy, so the same request may succeed later. */
        UNAVAILABLE
    }

    void answer(T answer);

    /** Ends a request that has changed nothing, and never will. */
    void refuse(Cause cause, String reason);

    /** Ends the request if no answer could reach its client any more, and returns whether it did. */
    boolean endIfAbandoned();

    /**
     * Whether another injector may have had this same request. That one could have stored the tasks before it died, and
     * a refusal would then be untrue. This is asked only before a submit is refused, and may take a second.
     */
    default boolean mayBeRepeat() {
        return false;
    }
}
