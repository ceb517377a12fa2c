package org.gearsloth.engine.delivery;

import java.util.List;

/**
 * What runners and built-in controllers agree on. A delivery is a foreground job that its controller keeps open, and
 * sends signs of life for, until an ejector or a job server has its outcome. So a delivery that no job server knows
 * under any of its unique ids is lost, and nothing has to be written to keep one alive.
 */
public final class Protocol {
    /** How often a controller sends a status for each delivery. Its numerator changes each time. */
    public static final long BEAT_MILLIS = 1000;

    /** The denominator of that status once a worker has the task. */
    public static final int STARTED = 1;

    /** The result of a delivery's job if no worker took the task. */
    public static final String UNSTARTED = "unstarted";

    /**
     * The payload of a job that only shows runners a delivery that took the {@link Shortcut} and has lasted. The
     * controller that has the delivery keeps that job open, and any other ends it.
     */
    public static final String MARKER = "marker";

    /** Ends the unique id of an outcome that waits in a job server for an ejector. */
    public static final String REPORTED = "~r";

    /** These end the unique id of a delivery that is handed over, in turn, or a second handover would join the first. */
    public static final List<String> HANDED_OVER = List.of("~a", "~b");

    /** How many deliveries one controller holds. */
    public static final int MAX_TASKS = 16_384;

    private static final long MIN_BYTES = 64 << 20;

    private Protocol() {}

    /** How many bytes of deliveries one controller holds. */
    public static long maxBytes(long largestDelivery) {
        return Math.max(MIN_BYTES, 4 * largestDelivery);
    }

    /** The function on which a built-in controller takes deliveries. Serving it is what shows it to be one. */
    public static String deliveries(String controller) {
        return "gearsloth2:deliver:" + controller;
    }

    public static String handovers(String controller) {
        return "gearsloth2:handover:" + controller;
    }
}
