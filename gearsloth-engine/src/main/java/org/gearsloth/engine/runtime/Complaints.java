package org.gearsloth.engine.runtime;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.tinylog.Logger;

/** Logs refusals and warnings, which a background client never sees: a few a minute for each cause. */
public final class Complaints {
    private static final int PER_MINUTE = 3;
    private static final long MINUTE_NANOS = 60_000_000_000L;
    private static final int MAX_CAUSES = 100;
    private static final int CAUSE_CHARS = 120;

    /** A message quotes the user's value after a colon. Before it, only numbers and these names are the user's. */
    private static final Pattern PARTICULARS = Pattern.compile(
            "(?s)(?<=option |field |key |date |step of )\"(?:\\\\.|[^\"])*+\"?|\\d++|(?:: |; |, not |\\. It ).*");

    private static final class Tally {
        long since;
        int logged;
        long left;
    }

    private final Map<String, Tally> tallies = new HashMap<>();
    private final Tally others = new Tally();
    private final LongSupplier nanos;
    private final Consumer<String> log;

    public Complaints() {
        this(System::nanoTime, line -> Logger.warn("{}", line));
    }

    Complaints(LongSupplier nanos, Consumer<String> log) {
        this.nanos = nanos;
        this.log = log;
    }

    /** {@code event} says what happened, and {@code reason} why. Those over the limit are logged at the debug level. */
    public void add(String event, String reason) {
        String cause = PARTICULARS
                .matcher(reason.substring(0, Math.min(reason.length(), CAUSE_CHARS)))
                .replaceAll("");
        long left = admit(cause);
        if (left < 0) {
            Logger.debug("{}: {}", event, reason);
        } else {
            log.accept(event + ": " + reason + (left == 0 ? "" : " (after " + left + " like it that were not logged)"));
        }
    }

    /** Returns how many were left out since the last that was logged, or -1 to leave this one out. */
    private synchronized long admit(String cause) {
        long now = nanos.getAsLong();
        if (tallies.size() >= MAX_CAUSES && !tallies.containsKey(cause)) {
            tallies.values().removeIf(tally -> now - tally.since >= MINUTE_NANOS);
        }
        Tally tally = tallies.size() < MAX_CAUSES
                ? tallies.computeIfAbsent(cause, unseen -> new Tally())
                : tallies.getOrDefault(cause, others);
        if (tally.logged == 0 || now - tally.since >= MINUTE_NANOS) {
            tally.since = now;
            tally.logged = 0;
        }
        if (tally.logged == PER_MINUTE) {
            tally.left++;
            return -1;
        }
        tally.logged++;
        long left = tally.left;
        tally.left = 0;
        return left;
    }
}
