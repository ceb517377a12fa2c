package org.gearsloth.engine.web;

/** Ends a request with an HTTP status and a message. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public final int status;

    public Refusal(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }
}
