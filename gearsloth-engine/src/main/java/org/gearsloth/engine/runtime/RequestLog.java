package org.gearsloth.engine.runtime;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Ticker;
import org.tinylog.Logger;

/**
 * Logs the refusals and warnings that requests get, because a background client never sees them. A client that keeps
 * making a mistake cannot flood the log: lines past the limits go to the debug level, and are counted.
 */
public final class RequestLog {
    static final int LINES_PER_MINUTE = 30;
    static final int REPEATS_PER_MINUTE = 3;
    private static final long MINUTE_MILLIS = 60_000;

    private final Ticker ticker;
    private final Consumer<String> log;

    /** How often each cause has been logged in the current minute. */
    private final Map<String, Integer> repeats = new HashMap<>();

    private long minuteStart;
    private int lines;
    private long leftOut;

    public RequestLog() {
        this(Ticker.SYSTEM, line -> Logger.warn("{}", line));
    }

    RequestLog(Ticker ticker, Consumer<String> log) {
        this.ticker = ticker;
        this.log = log;
        minuteStart = ticker.millis();
    }

    /** {@code event} says what happened, and {@code reason} why. */
    public synchronized void add(String event, String reason) {
        if (ticker.millis() - minuteStart >= MINUTE_MILLIS) {
            minuteStart = ticker.millis();
            lines = 0;
            repeats.clear();
        }
        // A reason may end by quoting the client's value, which differs while the mistake stays the same.
        String cause = reason.split(": \"", 2)[0];
        if (lines == LINES_PER_MINUTE || repeats.merge(cause, 1, Integer::sum) > REPEATS_PER_MINUTE) {
            leftOut++;
            Logger.debug("{}: {}", event, reason);
        } else {
            log.accept(event + ": " + reason + (leftOut == 0 ? "" : " (after " + leftOut + " that were not logged)"));
            lines++;
            leftOut = 0;
        }
    }
}
