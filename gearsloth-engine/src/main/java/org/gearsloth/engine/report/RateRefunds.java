package org.gearsloth.engine.report;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.store.internal.GroupQueues;

/** Gives back to their functions' and groups' rates the deliveries that no worker has started. */
final class RateRefunds {
    private final Map<String, Map<String, Integer>> counts = new HashMap<>();

    void add(StoredTask task) {
        counts.computeIfAbsent(task.function(), function -> new HashMap<>()).merge(task.group(), 1, Integer::sum);
    }

    void apply(ChangeSet changes) {
        counts.keySet().removeIf(function -> !changes.policy(function).hasLimits());
        changes.lockFunctions(counts.keySet());
        counts.forEach((function, groups) -> {
            Limits limits = changes.policy(function).limits();
            TokenBucket rate = limits.rate();
            if (rate != null) {
                int all = groups.values().stream().mapToInt(Integer::intValue).sum();
                changes.setPace(function, rate.spend(changes.pace(function), -all));
            }
            TokenBucket groupRate = limits.groupRate();
            if (groupRate != null) {
                GroupQueues store = changes.tasks().groups();
                store.save(store.find(function, List.copyOf(groups.keySet())).stream()
                        .map(state ->
                                state.withPace(groupRate.spend(state.pace(), -groups.getOrDefault(state.group(), 0))))
                        .toList());
            }
        });
        counts.clear();
    }
}
