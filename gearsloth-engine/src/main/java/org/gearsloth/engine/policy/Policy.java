package org.gearsloth.engine.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * A function's limits, and the defaults for its tasks.
 *
 * @param json the policy as it was given
 */
public record Policy(String json, Limits limits, TaskDefaults defaults) {
    public static final Policy NONE = new Policy("{}", Limits.NONE, TaskDefaults.NONE);

    public static final Set<String> NAMES =
            Stream.concat(Limits.NAMES.stream(), TaskDefaults.NAMES.stream()).collect(Collectors.toUnmodifiableSet());

    private static final int MAX_BYTES = 4096;

    /** Passes over names that it does not know, which a later release may have stored. */
    public static Policy parse(Json json) {
        Fields fields = Fields.of(json, NAMES);
        if (json.size() > MAX_BYTES) {
            throw new BadInputException("A policy has at most " + MAX_BYTES + " bytes");
        }
        return new Policy(new String(json.utf8(), UTF_8), Limits.parse(fields), TaskDefaults.parse(fields));
    }

    public boolean hasLimits() {
        return limits.concurrency() > 0 || limits.rate() != null || limits.isFair();
    }

    public boolean history() {
        return !Boolean.FALSE.equals(defaults.history());
    }

    /** Throws {@link BadInputException} if this policy cannot be that of a function, or the default one. */
    public void checkFor(String function) {
        if (function.equals(FunctionPolicies.DEFAULT) && hasLimits()) {
            throw new BadInputException(
                    "The default policy takes no limits or group settings; give them to one function,"
                            + " as in: gearsloth policy send-mail --concurrency 10");
        }
    }

    /** This policy, with another's defaults where it has none. */
    Policy over(Policy fallback) {
        return new Policy(json, limits, defaults.over(fallback.defaults));
    }

    /** Reads a whole number of at least 1, or 0 if it is absent. */
    static int count(Fields fields, String name) {
        Json value = fields.get(name);
        if (value != null && !value.text().strip().matches("0*[1-9]\\d{0,8}(\\.0+)?")) {
            throw fields.invalid(name, "must be a whole number of at least 1, such as 10");
        }
        return fields.count(name);
    }

    static @Nullable Boolean flag(Fields fields, String name) {
        Json value = fields.get(name);
        if (value != null && !Set.of("true", "false").contains(value.text())) {
            throw fields.invalid(name, "must be true or false");
        }
        return value == null ? null : Boolean.valueOf(value.text());
    }
}
