package org.gearsloth.client;

/** A request did not succeed. The nested classes tell whether it can have had an effect. */
public abstract sealed class SchedulerException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private SchedulerException(String message, Throwable cause) {
        super(message, cause);
    }

    /** The injector or the job server said no, and the message is its cause. Nothing was changed. */
    public static final class Refused extends SchedulerException {
        private static final long serialVersionUID = 1L;

        Refused(String message, Throwable cause) {
            super(message, cause);
        }
    }

    /** No job server could be reached, so nothing was sent. It is safe to try again. */
    public static final class Unreachable extends SchedulerException {
        private static final long serialVersionUID = 1L;

        Unreachable(String message, Throwable cause) {
            super(message, cause);
        }
    }

    /**
     * No answer came, so the request may or may not have taken effect. A task with a key can be submitted again without
     * making a second one, unless the first has already run.
     */
    public static final class OutcomeUnknown extends SchedulerException {
        private static final long serialVersionUID = 1L;

        OutcomeUnknown(String message, Throwable cause) {
            super(message, cause);
        }
    }
}
