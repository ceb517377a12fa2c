package org.gearsloth.engine.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.store.Policies;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** A store's policies and paused groups, at most half a second old. While they are unchanged, renewing reads one number. */
public final class PolicyCache {
    public static final long MAX_AGE_MILLIS = 500;

    private record Reading(long at, long version, FunctionPolicies policies) {}

    private volatile @Nullable Reading last;

    public FunctionPolicies get(TaskTable table) {
        Reading known = last;
        if (known != null && Math.abs(table.now() - known.at) < MAX_AGE_MILLIS) {
            return known.policies;
        }
        Policies stored = table.policies().orElse(null);
        if (stored == null) {
            return FunctionPolicies.NONE;
        }
        long version = stored.version();
        FunctionPolicies policies = known != null && known.version == version
                ? known.policies
                : new FunctionPolicies(parse(stored.all()), pausedGroups(table));
        last = new Reading(table.now(), version, policies);
        return policies;
    }

    public void forget() {
        last = null;
    }

    public static Map<String, Policy> parse(Map<String, String> texts) {
        Map<String, Policy> policies = new HashMap<>();
        texts.forEach((function, text) -> {
            try {
                policies.put(function, Policy.parse(Json.parse(text.getBytes(UTF_8))));
            } catch (BadInputException e) {
                Logger.warn("The policy of {} cannot be read, and does not hold: {}", function, e.getMessage());
            }
        });
        return Map.copyOf(policies);
    }

    private static Map<String, Set<String>> pausedGroups(TaskTable table) {
        return table.groups().paused().stream()
                .collect(groupingBy(GroupState::function, Collectors.mapping(GroupState::group, toSet())));
    }
}
