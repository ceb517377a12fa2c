package org.gearsloth.engine.policy;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The policies of all functions, and the groups that are paused. */
public final class FunctionPolicies {
    /** The name under which the default policy is stored. No function has it. */
    public static final String DEFAULT = "";

    public static final FunctionPolicies NONE = new FunctionPolicies(Map.of(), Map.of());

    private final Map<String, Policy> stored;
    private final Map<String, Policy> effective = new HashMap<>();
    private final Map<String, Set<String>> pausedGroups;
    private final Policy fallback;

    public FunctionPolicies(Map<String, Policy> stored, Map<String, Set<String>> pausedGroups) {
        this.stored = stored;
        this.pausedGroups = pausedGroups;
        fallback = Policy.NONE.over(stored.getOrDefault(DEFAULT, Policy.NONE));
        stored.forEach((function, policy) -> effective.put(function, policy.over(fallback)));
    }

    /** The policies as they were set, with the default one under {@link #DEFAULT}. */
    public Map<String, Policy> stored() {
        return stored;
    }

    /** A function's policy, with the default policy's settings where it has none. */
    public Policy of(String function) {
        return effective.getOrDefault(function, fallback);
    }

    public Set<String> pausedGroups(String function) {
        return pausedGroups.getOrDefault(function, Set.of());
    }

    /** Whether a function's due tasks wait in a queue for each group. A pause needs that too, for as long as it lasts. */
    public boolean takesTurns(String function) {
        return of(function).limits().isFair() || pausedGroups.containsKey(function);
    }

    /** Whether all runners must count a function's deliveries together, under the function's lock. */
    public boolean isLimited(String function) {
        return of(function).hasLimits() || pausedGroups.containsKey(function);
    }
}
