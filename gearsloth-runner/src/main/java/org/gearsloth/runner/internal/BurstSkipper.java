package org.gearsloth.runner.internal;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Function;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.store.Lane;

/**
 * While a burst of due tasks is being moved off the timeline, which can take seconds, looks past it for the tasks of
 * other lanes that have fallen due since. A look reads past the burst row by row, so it rests for longer than it took.
 */
final class BurstSkipper {
    private static final int MAX_LANES = 16;

    /** Another process's commit may land a little behind its tasks' due times. */
    private static final long LOOK_BACK_MILLIS = 300;

    private static final long SHORTEST_REST_MILLIS = 50;
    private static final int REST_FACTOR = 2;

    private final Ticker ticker;
    private final Set<Lane> lanes = new LinkedHashSet<>();
    private long from;
    private long cleared = Long.MIN_VALUE;
    private long restUntil;

    BurstSkipper(Ticker ticker) {
        this.ticker = ticker;
    }

    /** Takes note of a claim from the start of the timeline. */
    void saw(Claim claim) {
        if (claim.bursts().isEmpty()) {
            lanes.clear();
            cleared = Long.MIN_VALUE;
            return;
        }
        if (lanes.isEmpty()) {
            // From any later time on, a look could send a task before an older one of its function.
            from = Long.MIN_VALUE;
            restUntil = ticker.millis() + SHORTEST_REST_MILLIS;
        }
        add(claim);
    }

    Claim.Cleared cleared() {
        return new Claim.Cleared(cleared, Set.copyOf(lanes));
    }

    /** Makes a claim that passes over the bursts, if one is due. */
    void lookPast(long horizon, Function<Claim.Request, Claim> claimer) {
        long start = ticker.millis();
        if (lanes.isEmpty() || start < restUntil) {
            return;
        }
        long since = from;
        // Should the look fail, as one past many millions may, the next starts after them.
        from = horizon - LOOK_BACK_MILLIS;
        try {
            Claim claim = claimer.apply(Claim.Request.past(Set.copyOf(lanes), since));
            if (claim.nextDue() <= horizon || !claim.bursts().isEmpty()) {
                from = since;
                add(claim);
            } else {
                cleared = horizon;
            }
        } finally {
            long rest = Math.max(SHORTEST_REST_MILLIS, REST_FACTOR * (ticker.millis() - start));
            // A look that starts further on has little to read.
            restUntil = ticker.millis() + (from == since ? rest : Math.min(rest, LOOK_BACK_MILLIS));
        }
    }

    private void add(Claim claim) {
        claim.bursts().stream().limit(Math.max(0, MAX_LANES - lanes.size())).forEach(lanes::add);
    }
}
