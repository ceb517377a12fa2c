package org.gearsloth.task;

import java.util.function.Supplier;
import org.gearsloth.task.internal.input.BadInputException;

/** A task or a request about one cannot be accepted. The message names the cause. */
public final class InvalidTaskException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /**
     * Reports a fault in a task.
     *
     * @param message the cause, in words for the task's author
     */
    public InvalidTaskException(String message) {
        super(message);
    }

    /** Gives what the readers refuse its public form. */
    static <T> T ifRefused(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (BadInputException e) {
            throw new InvalidTaskException(String.valueOf(e.getMessage()));
        }
    }
}
