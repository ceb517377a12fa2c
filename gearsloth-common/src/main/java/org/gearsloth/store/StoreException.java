package org.gearsloth.store;

import org.jspecify.annotations.Nullable;

/** A store could not do what was asked. The kind decides what happens to the tasks. */
public final class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What became of the transaction. */
    public enum Kind {
        /** Nothing was changed, and waiting may help: the database is down, locked or full. */
        UNAVAILABLE,
        /** Nothing was changed, and an operator must act. At the start, this ends the program. */
        BROKEN,
        /** Nothing was changed, and one of the rows can never be stored. */
        REJECTED,
        /** The commit may or may not have happened. */
        IN_DOUBT
    }

    /** What became of the transaction. */
    private final Kind kind;

    /**
     * Reports a failure.
     *
     * @param kind what became of the transaction
     * @param message the cause, which clients and logs will see
     * @param cause the driver's exception, if any
     */
    public StoreException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    /** {@return what became of the transaction} */
    public Kind kind() {
        return kind;
    }
}
