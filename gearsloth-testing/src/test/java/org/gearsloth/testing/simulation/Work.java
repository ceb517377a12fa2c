package org.gearsloth.testing.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.testing.internal.SimulatedGearmand;

/** One function: its workers, its policy and its pauses as they stand. Times are on the monotonic clock. */
final class Work {
    final String name;
    final int workers;
    final int longestRun;
    /** The job servers that its workers reach. */
    final List<SimulatedGearmand> servers;

    /** Its tasks that the store has, and that have not failed for good. */
    final Set<Life> open = new LinkedHashSet<>();

    final Set<Run> running = new LinkedHashSet<>();
    final List<Long> starts = new ArrayList<>();
    /** When the first run of each delivery under a rate started. */
    final List<Long> deliveryStarts = new ArrayList<>();

    Policy policy = Policy.NONE;
    long policyAt = Simulation.LONG_AGO;
    /** Another client keeps its queue full, so that a job of low priority would never start. */
    boolean crowded;

    boolean paused;
    /** When it was last paused or resumed. */
    long pauseChangedAt = Simulation.LONG_AGO;

    long workerCameAt = Simulation.LONG_AGO;
    long lastSentAt = Simulation.LONG_AGO;
    final Map<String, Long> groupsSentAt = new HashMap<>();
    int freeWorkers;

    Work(String name, int workers, int longestRun, List<SimulatedGearmand> servers) {
        this.name = name;
        this.workers = workers;
        this.longestRun = longestRun;
        this.servers = servers;
    }

    /** The milliseconds between two deliveries, or 0. */
    long interval() {
        return interval(policy.limits().rate());
    }

    static long interval(TokenBucket rate) {
        return rate == null ? 0 : rate.rate().intervalMicros() / 1000;
    }

    boolean limitsEachGroup() {
        Limits limits = policy.limits();
        return limits.ordered() || limits.groupRate() != null || limits.groupConcurrency() > 0;
    }

    @Override
    public String toString() {
        return name;
    }
}
