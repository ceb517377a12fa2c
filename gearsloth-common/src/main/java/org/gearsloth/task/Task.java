package org.gearsloth.task;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.gearsloth.task.InvalidTaskException.ifRefused;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.cron.Interval;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * A task: a JSON object that names a function, its payload, and when to call it. It is immutable.
 *
 * <pre>{@code
 * Task task = Task.builder("mail").payload("ada@example.com").after(Duration.ofHours(1)).build();
 * }</pre>
 */
public final class Task {
    private static final int SHOWN_CHARS = 200;

    private final TaskFields fields;

    Task(TaskFields fields) {
        this.fields = fields;
    }

    /**
     * {@return a builder of a task that is due at once and has no payload}
     *
     * @param function the Gearman function to call
     */
    public static TaskBuilder builder(String function) {
        return new TaskBuilder(function);
    }

    /**
     * {@return a builder of a task for a function whose name need not be text}
     *
     * @param function the Gearman function to call
     */
    public static TaskBuilder builder(byte[] function) {
        return new TaskBuilder(function);
    }

    /**
     * {@return the task that some JSON describes}
     *
     * @param json an object in UTF-8
     * @throws InvalidTaskException if it is no task
     */
    public static Task parse(byte[] json) {
        return new Task(ifRefused(() -> TaskFields.parse(json.clone())));
    }

    /**
     * {@return the task that some JSON describes}
     *
     * @param json an object, such as {@link #toJson} gives
     * @throws InvalidTaskException if it is no task
     */
    public static Task parse(String json) {
        return parse(TaskBuilder.wellFormed(json).getBytes(UTF_8));
    }

    /** {@return the name of the function to call, with {@code ?} for bytes that are not UTF-8} */
    public String function() {
        return fields.functionName();
    }

    /** {@return what the worker gets} */
    public byte[] payload() {
        return ifRefused(fields::payload);
    }

    /** {@return when it is to run, if it names a time and no delay} A date without a zone is read as local. */
    public Optional<Instant> at() {
        Fields own = fields.fields();
        return own.get("at") == null || own.get("after") != null
                ? Optional.empty()
                : Optional.of(Instant.ofEpochMilli(ifRefused(() -> own.time(0, ZoneId.systemDefault()))));
    }

    /** {@return how long after its submit it is to run} */
    public Optional<Duration> after() {
        return Optional.ofNullable(fields.fields().get("after"))
                .map(given -> Duration.ofMillis(ifRefused(() -> fields.fields().millis("after"))));
    }

    /** {@return the caller's name for the task} */
    public Optional<String> key() {
        return Optional.ofNullable(fields.options().key());
    }

    /** {@return what happens if another task has its key} */
    public OnConflict onConflict() {
        return fields.options().replace() ? OnConflict.REPLACE : OnConflict.KEEP;
    }

    /** {@return its cron schedule, as it was written} */
    public Optional<String> cron() {
        return option("cron");
    }

    /** {@return the name of its cron schedule's zone, as it was written} */
    public Optional<String> timezone() {
        return option("timezone");
    }

    /** {@return the interval at which it repeats, in place of a cron schedule} */
    public Optional<Duration> every() {
        return length(
                option("every").isPresent() && fields.options().recurrence() instanceof Interval interval
                        ? interval.millis()
                        : 0);
    }

    /** {@return what it does, as a series, while its last occurrence is running} */
    public Overlap overlap() {
        return Overlap.valueOf(fields.options().overlap().name());
    }

    /** {@return its priority} */
    public Priority priority() {
        return fields.options().priority();
    }

    /** {@return its group} */
    public Optional<String> group() {
        return Optional.ofNullable(fields.options().group());
    }

    /** {@return the wait between a failure and the next delivery} */
    public Optional<Duration> retryDelay() {
        return Optional.of(fields.options().retryDelayMillis())
                .filter(millis -> millis >= 0)
                .map(Duration::ofMillis);
    }

    /** {@return for how long it may be started, once it has fallen due} */
    public Optional<Duration> expires() {
        return length(fields.options().expiresMillis());
    }

    /** {@return the time that a worker has} */
    public Optional<Duration> runnerRetryTimeout() {
        return length(fields.leaseMillis(0));
    }

    /** {@return how many times it may be sent in all} */
    public OptionalInt runnerRetryCount() {
        return fields.maxDeliveries() > 0 ? OptionalInt.of(fields.maxDeliveries()) : OptionalInt.empty();
    }

    /** {@return the function of its controller, unless that is the default} */
    public Optional<String> controller() {
        return Optional.ofNullable(fields.controller());
    }

    /** {@return how many more tries {@code retry_count} asks for after a failure} */
    public int retryCount() {
        return fields.retries();
    }

    /**
     * {@return any field, such as one of the user's own: a string's content, or another value as JSON}
     *
     * @param name the field; a null counts as absent
     */
    public Optional<String> field(String name) {
        return Optional.ofNullable(Fields.of(fields.json(), Set.of(name)).get(name))
                .map(Json::text);
    }

    /** {@return the task as JSON, which is what the injector and the inbox table take} */
    public String toJson() {
        return fields.json().text();
    }

    /** Two tasks are equal if they have the same fields and options, in whichever order. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Task task && members(fields.json()).equals(members(task.fields.json()));
    }

    @Override
    public int hashCode() {
        return members(fields.json()).hashCode();
    }

    /** Names the function and every other field, with the start of a long value. */
    @Override
    public String toString() {
        return members(fields.json()).entrySet().stream()
                .filter(member -> !member.getKey().startsWith("func_name"))
                .map(member -> ", " + member.getKey() + "=" + shortened(member.getValue()))
                .collect(Collectors.joining("", "Task[" + function(), "]"));
    }

    private Optional<String> option(String name) {
        return Optional.ofNullable(fields.fields().get("gearsloth"))
                .filter(options -> options.kind() == Json.Kind.OBJECT)
                .map(options -> Fields.of(options, Set.of(name)).get(name))
                .map(Json::text);
    }

    private static Optional<Duration> length(long millis) {
        return millis > 0 ? Optional.of(Duration.ofMillis(millis)) : Optional.empty();
    }

    /** Each value as compact JSON, with the options among the fields. */
    private static Map<String, String> members(Json object) {
        Map<String, String> members = new TreeMap<>();
        object.forEachMember((name, value) -> {
            if (name.text().equals("gearsloth") && value.kind() == Json.Kind.OBJECT) {
                members(value).forEach((option, json) -> members.put("gearsloth." + option, json));
            } else {
                members.put(
                        name.text(),
                        value.kind() == Json.Kind.STRING
                                ? JsonBuilder.quote(value.text())
                                : new String(value.utf8(), UTF_8));
            }
        });
        return members;
    }

    private static String shortened(String json) {
        return json.length() <= SHOWN_CHARS
                ? json
                : json.substring(0, json.offsetByCodePoints(SHOWN_CHARS, -1)) + "...";
    }
}
