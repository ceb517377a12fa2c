package org.gearsloth.task.internal.input;

/** A task or a request cannot be taken. The message names the cause, for whoever sent it. */
public final class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public BadInputException(String message) {
        super(message);
    }
}
