package org.gearsloth.gearman.internal;

/** What a worker logs when it turns a job away before any handler has seen it. The daemons' logger knows the type. */
public record RefusedJob(String function, String reason) {
    @Override
    public String toString() {
        return "Refused a request to " + function + ": " + reason;
    }
}
