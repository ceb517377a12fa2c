package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.gearsloth.task.internal.input.Utf8;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Writes out a step or a failure hook as a task that stands alone, with what it takes over from its owner. */
public final class DerivedTask {
    private static final String OPTIONS = "gearsloth";
    private static final Set<String> PAYLOAD = Set.of("payload", "payload_base64");
    private static final List<String> PASSED_TO_STEPS = List.of("retry_delay", "backoff", "priority", "group");

    private DerivedTask() {}

    /** Returns the owner's payload, as an object with the one member that holds it. */
    public static Json payloadOf(TaskFields owner) {
        return Json.parse(new JsonBuilder()
                .putAll(owner.json(), name -> !PAYLOAD.contains(name))
                .toBytes());
    }

    /** Returns a payload of exactly these bytes, in the form that {@link #payloadOf} has. */
    public static Json payload(byte[] bytes) {
        JsonBuilder json = new JsonBuilder(bytes.length + 32);
        Utf8.decode(bytes)
                .ifPresentOrElse(
                        text -> json.put("payload", text),
                        () -> json.put("payload_base64", Base64.getEncoder().encodeToString(bytes)));
        return Json.parse(json.toBytes());
    }

    /** Returns a payload that is a JSON value, in the same form. */
    public static Json jsonPayload(String value) {
        return Json.parse(
                new JsonBuilder(value.length() + 32).putJson("payload", value).toBytes());
    }

    /** The step gets the payload unless it has one, and the workflow's settings unless it has its own. */
    public static TaskFields step(TaskFields step, TaskFields workflow, Supplier<Json> payload) {
        JsonBuilder options = ownOptions(step);
        for (String name : PASSED_TO_STEPS) {
            Json value = workflow.writtenOption(name);
            if (value != null && step.writtenOption(name) == null) {
                options.putJson(name, new String(value.bytes(), UTF_8));
            }
        }
        JsonBuilder json = withPayload(step, payload);
        if (step.leaseMillis(0) == 0 && workflow.leaseMillis(0) > 0) {
            json.putSeconds("runner_retry_timeout", workflow.leaseMillis(0));
        }
        if (!step.hasMaxDeliveries() && workflow.hasMaxDeliveries()) {
            json.put("runner_retry_count", workflow.maxDeliveries());
        }
        return finish(step, json, options);
    }

    /** The hook gets the payload unless it has one. */
    public static TaskFields hook(TaskFields hook, Supplier<Json> payload) {
        return finish(hook, withPayload(hook, payload), ownOptions(hook));
    }

    private static JsonBuilder withPayload(TaskFields task, Supplier<Json> payload) {
        JsonBuilder json = new JsonBuilder(task.json().size() + 64).putAll(task.json(), OPTIONS::equals);
        return task.hasPayload() ? json : json.putAll(payload.get(), name -> false);
    }

    /** Leaves out {@code input}, which has been carried out, so that the task can be submitted again by itself. */
    private static JsonBuilder ownOptions(TaskFields task) {
        Json options = task.fields().get(OPTIONS);
        return options == null || options.kind() != Json.Kind.OBJECT
                ? new JsonBuilder()
                : new JsonBuilder().putAll(options, "input"::equals);
    }

    private static TaskFields finish(TaskFields task, JsonBuilder json, JsonBuilder options) {
        if (options.isEmpty()) {
            // A field of that name which is not an object belongs to the user.
            Json users = task.fields().get(OPTIONS);
            json.putAll(
                    task.json(), name -> !name.equals(OPTIONS) || (users != null && users.kind() == Json.Kind.OBJECT));
        } else {
            json.putJson(OPTIONS, options.toString());
        }
        return TaskFields.parse(json.toBytes());
    }
}
