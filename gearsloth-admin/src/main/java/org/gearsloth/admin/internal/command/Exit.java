package org.gearsloth.admin.internal.command;

/** The exit codes. Scripts depend on them. */
enum Exit {
    OK(0),
    FAILED(1),
    USAGE(2),
    NO_SUCH_TASK(3),
    PARTIAL(4),
    NOT_CONFIRMED(5);

    final int code;

    Exit(int code) {
        this.code = code;
    }

    Failure because(String message) {
        return new Failure(this, message);
    }

    /** Ends a command with a message and a code. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final Exit exit;

        private Failure(Exit exit, String message) {
            super(message);
            this.exit = exit;
        }
    }
}
