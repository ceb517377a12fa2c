package org.gearsloth.admin.internal;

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
     * Throws {@link BadInputException} for nonsense.
     *
     * @param settings by their names in a file, where {@code backoff.factor} and {@code backoff.max} stand alone
     * @return empty if no setting is left
     */
    public static Optional<Policy> apply(Policy old, Map<String, String> settings) {
        Map<String, String> members = members(old.json());
        Map<String, String> backoff = members(members.getOrDefault(BACKOFF, "{}"));
        settings.forEach((name, typed) -> {
            boolean nested = name.startsWith(BACKOFF + ".");
            Map<String, String> owner = nested ? backoff : members;
            String member = nested ? name.substring(BACKOFF.length() + 1) : name;
            String value = typed.strip();
            if (!value.equalsIgnoreCase(NONE)) {
                owner.put(
                        member, value.matches("(0|[1-9]\\d*)(\\.\\d+)?|true|false") ? value : JsonBuilder.quote(value));
                return;
            }
            owner.remove(member);
            if (name.equals("rate") && !settings.containsKey("burst")) {
                members.remove("burst");
            } else if (name.equals(BACKOFF + ".factor") && !settings.containsKey(BACKOFF + ".max")) {
                backoff.clear();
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
