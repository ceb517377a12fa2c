package org.gearsloth.engine.delivery;

import java.util.List;

/**
 * What runners, built-in controllers and ejectors agree on.
 *
 * <p>A delivery is a foreground job. Its controller keeps the job open, and sends signs of life on it, until an ejector
 * or a job server has the outcome. So a delivery that no job server knows under any of its unique ids is lost, and
 * nothing has to be written to the database to keep one alive.
 */
public final class Protocol {
    /** How often a controller sends a status for each delivery. Its numerator changes each time. */
    public static final long BEAT_MILLIS = 1000;

    /** The denominator of that status once a worker has the task. */
    public static final int STARTED = 1;

    /** Ends the unique id of an outcome that waits in a job server for an ejector. */
    public static final String REPORTED = "~r";

    /** These take turns to end the unique id of a handover. With one alone, a second handover would join the first. */
    static final List<String> HANDED_OVER = List.of("~a", "~b");

    /** How many deliveries one controller holds. */
    public static final int MAX_TASKS = 16_384;

    private static final long MIN_BYTES = 64 << 20;
    private static final String CURRENT = "gearsloth3:";
    private static final String PREVIOUS = "gearsloth2:";

    /** The function on which ejectors take reports. */
    public static final String REPORTS = CURRENT + "report";

    private Protocol() {}

    /** How many bytes of deliveries one controller holds. */
    public static long maxBytes(long largestDelivery) {
        return Math.max(MIN_BYTES, 4 * largestDelivery);
    }

    /** The function on which a built-in controller takes deliveries. Serving it is what shows it to be built in. */
    public static String deliveries(String controller) {
        return CURRENT + "deliver:" + controller;
    }

    /** The function on which it takes over running deliveries from a controller that stops. */
    public static String handovers(String controller) {
        return CURRENT + "handover:" + controller;
    }

    /**
     * The name that release 1.1 has for one of the functions above. The roles serve those names too, for the jobs that
     * 1.1 has left behind. They send nothing there, because a daemon of 1.1 may still be running.
     */
    public static String previous(String function) {
        return PREVIOUS + function.substring(CURRENT.length());
    }
}
