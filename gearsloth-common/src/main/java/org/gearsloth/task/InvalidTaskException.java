package org.gearsloth.task;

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
}
