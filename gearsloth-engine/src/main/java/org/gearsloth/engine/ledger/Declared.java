package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Turns series and policies from how they are stored into how a file declares them, and back. */
public final class Declared {
    /** The other name of each setting of a policy that has two. */
    public static final Map<String, String> OLDER_NAMES =
            Map.of("timeout", "runner_retry_timeout", "deliveries", "runner_retry_count");

    /** The member of a stored policy that says that a {@link Deployment} set it. */
    private static final String APPLIED = "applied";

    private static final String OPTIONS = "gearsloth";
    private static final Set<String> IMPLIED = Set.of("key", "on_conflict");

    private Declared() {}

    /** A series without its key, which is its name in a file. */
    public static Json schedule(TaskFields series) {
        return withOptions(series, new JsonBuilder());
    }

    /** Checks a schedule, and makes the task that takes the place of whichever has its name as its key. */
    public static TaskFields series(String name, Json schedule) {
        TaskFields task = new TaskFields(schedule);
        if (task.options().recurrence() == null) {
            throw new BadInputException(
                    "A schedule needs \"cron\" or \"every\", as in \"gearsloth\": {\"cron\": \"30 3 * * *\"}");
        }
        String key = task.options().key();
        if (key != null && !key.equals(name)) {
            throw new BadInputException("\"gearsloth.key\" differs from the schedule's name, which is its key");
        }
        return new TaskFields(
                withOptions(task, new JsonBuilder().put("key", name).put("on_conflict", "replace")));
    }

    /** A policy's settings alone. */
    public static Json settings(Policy policy) {
        return Json.parse(
                new JsonBuilder().putAll(json(policy), APPLIED::equals).toBytes());
    }

    /** The name by which the command and the manual know a policy's setting. */
    public static String currentName(String name) {
        return OLDER_NAMES.entrySet().stream()
                .filter(names -> names.getValue().equals(name))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(name);
    }

    /** Each setting as text, under a name such as {@code rate} or {@code gearsloth.cron}. */
    static Map<String, String> flat(Json object) {
        Map<String, String> members = new TreeMap<>();
        object.forEachMember((name, value) -> {
            if (name.text().equals(OPTIONS) && value.kind() == Json.Kind.OBJECT) {
                value.forEachMember((option, set) -> members.put(OPTIONS + "." + option.text(), text(set)));
            } else {
                members.put(name.text(), text(value));
            }
        });
        return members;
    }

    static boolean isApplied(Policy policy) {
        return Fields.of(json(policy), Set.of(APPLIED)).get(APPLIED) != null;
    }

    static String applied(Policy policy) {
        return new JsonBuilder()
                .putAll(json(policy), APPLIED::equals)
                .putJson(APPLIED, "true")
                .toString();
    }

    private static Json withOptions(TaskFields task, JsonBuilder first) {
        first.putAll(requireNonNull(task.fields().get(OPTIONS)), IMPLIED::contains);
        return Json.parse(new JsonBuilder()
                .putAll(task.json(), OPTIONS::equals)
                .putJson(OPTIONS, first.toString())
                .toBytes());
    }

    private static Json json(Policy policy) {
        return Json.parse(policy.json().getBytes(UTF_8));
    }

    private static String text(Json value) {
        String text = new String(value.utf8(), UTF_8);
        return value.kind() == Json.Kind.STRING ? JsonBuilder.quote(text) : text;
    }
}
