package org.gearsloth.testing.simulation;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.testing.internal.SimulatedTime;

/** What has happened in one simulation so far, and the first promise that it broke. */
final class Story {
    /** The time that the system has to recover, once it is whole. */
    static final long RECOVERY = 15_000;

    /** A fault or an orderly stop. */
    static final class Upset {
        final long start;
        long end = Long.MAX_VALUE / 2;
        long recovery = RECOVERY;
        /** Until when it can cut a worker's result off from the ledger. */
        long harmfulUntil = Simulation.LONG_AGO;

        Upset(long start) {
            this.start = start;
        }
    }

    final SimulatedTime time;
    final List<Work> works = new ArrayList<>();
    final List<TaskPlan> plans = new ArrayList<>();
    final Map<String, Life> lives = new LinkedHashMap<>();
    final List<Upset> upsets = new ArrayList<>();
    final Workflows workflows = new Workflows(this);
    final List<String> lines = new ArrayList<>();
    String violation;
    private long latestWall;

    Story(SimulatedTime time) {
        this.time = time;
    }

    long now() {
        return time.millis();
    }

    long wall() {
        return time.clock().millis();
    }

    /** The furthest that the wall clock has got. */
    long latestWall() {
        latestWall = Math.max(latestWall, wall());
        return latestWall;
    }

    Life add(String id, TaskPlan plan, long due) {
        return lives.computeIfAbsent(id, same -> new Life(id, plan, lives.size(), due));
    }

    /** The task of a worker's job, or null if it is another client's. */
    Life ofJob(String unique) {
        return unique.isEmpty() ? null : lives.get(unique.substring(0, unique.indexOf(':')));
    }

    void note(String event) {
        lines.add(now() + " " + event);
    }

    Upset upset(String what) {
        note("FAULT " + what);
        Upset upset = new Upset(now());
        upsets.add(upset);
        return upset;
    }

    /** Whether the system has been whole, and past its time for recovery, ever since a moment. */
    boolean isSettledSince(long moment) {
        for (Upset upset : upsets) {
            if (upset.end + upset.recovery > moment) {
                return false;
            }
        }
        return true;
    }

    boolean isHarmedSince(long moment) {
        return upsets.stream().anyMatch(upset -> upset.harmfulUntil >= moment);
    }

    void broke(String promise, String how) {
        if (violation == null) {
            violation = promise + ": " + how;
            note("BROKEN " + violation);
        }
    }
}
