package org.gearsloth.engine.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Snapshot;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** A store's policies, at most half a second old. While they are unchanged, renewing them reads one number. */
public final class PolicyCache {
    public static final long MAX_AGE_MILLIS = 500;

    private record Reading(long at, long version, Map<String, Policy> policies) {}

    private volatile @Nullable Reading last;

    public PolicyCache() {}

    public Map<String, Policy> get(Snapshot store, long now) {
        Reading known = last;
        if (known != null && Math.abs(now - known.at) < MAX_AGE_MILLIS) {
            return known.policies;
        }
        Policies stored =
                store.policies().filter(any -> store.queues().isPresent()).orElse(null);
        if (stored == null) {
            return Map.of();
        }
        long version = stored.version();
        Map<String, Policy> policies = known != null && known.version == version ? known.policies : parse(stored.all());
        last = new Reading(now, version, policies);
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
}
