package org.gearsloth.admin.internal.change;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Changes some of a policy's settings, as a person types them, and keeps the others. */
public final class PolicyEdit {
    /** The value that removes a setting. */
    public static final String NONE = "none";

    private static final String BACKOFF = "backoff";

    private PolicyEdit() {}

    /**
     * Returns the changed policy, or nothing if no setting is left. Throws {@link BadInputException} for nonsense.
     *
     * @param settings the new values by their names in a file, with {@code backoff.factor} and {@code backoff.max} apart
     */
    public static Optional<Policy> apply(Policy old, Map<String, String> settings) {
        Map<String, String> members = members(old.json());
        Map<String, String> backoff = members(members.getOrDefault(BACKOFF, "{}"));
        settings.forEach((name, typed) -> {
            if (name.startsWith(BACKOFF + ".")) {
                set(backoff, name.substring(BACKOFF.length() + 1), typed);
            } else {
                set(members, storedName(members, name), typed);
            }
        });
        if (settings.keySet().stream().anyMatch(name -> name.startsWith(BACKOFF + "."))) {
            members.compute(
                    BACKOFF,
                    (name, was) -> backoff.isEmpty() ? null : json(backoff).toString());
        }
        Policy policy = Policy.parse(Json.parse(json(members).toBytes()));
        return Declared.settings(policy).text().equals("{}") ? Optional.empty() : Optional.of(policy);
    }

    /**
     * Chooses between a setting's two names, and removes the other. The older one is used unless the policy has the
     * newer, because scripts read it from {@code policy --json}.
     */
    private static String storedName(Map<String, String> members, String name) {
        String older = Declared.OLDER_NAMES.get(name);
        if (older == null) {
            return name;
        }
        if (!members.containsKey(name)) {
            return older;
        }
        members.remove(older);
        return name;
    }

    private static void set(Map<String, String> members, String name, String typed) {
        String value = typed.strip();
        if (value.equalsIgnoreCase(NONE)) {
            members.remove(name);
        } else {
            members.put(name, value.matches("(0|[1-9]\\d*)(\\.\\d+)?|true|false") ? value : JsonBuilder.quote(value));
        }
    }

    private static Map<String, String> members(String object) {
        Map<String, String> members = new LinkedHashMap<>();
        Json json = Json.parse(object.getBytes(UTF_8));
        if (json.kind() == Json.Kind.OBJECT) {
            json.forEachMember((name, value) -> members.put(name.text(), new String(value.bytes(), UTF_8)));
        }
        return members;
    }

    private static JsonBuilder json(Map<String, String> members) {
        JsonBuilder json = new JsonBuilder();
        members.forEach(json::putJson);
        return json;
    }
}
