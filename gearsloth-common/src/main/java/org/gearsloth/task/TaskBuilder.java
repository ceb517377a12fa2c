package org.gearsloth.task;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.gearsloth.task.InvalidTaskException.ifRefused;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.JsonTimes;

/**
 * Gathers a task's fields. Each method changes this builder and returns it, and of two that set the same thing the
 * later one counts. A value that no task may have throws {@link InvalidTaskException}, in {@link #build} at the latest.
 */
public final class TaskBuilder {
    /** The values in both maps are JSON. */
    private final Map<String, String> fields = new LinkedHashMap<>();

    private final Map<String, String> options = new LinkedHashMap<>();

    TaskBuilder(String function) {
        fields.put("func_name", quote(function));
    }

    TaskBuilder(byte[] function) {
        fields.put("func_name_base64", base64(function));
    }

    /**
     * {@return this builder, with text for the worker}
     *
     * @param text sent as UTF-8
     */
    public TaskBuilder payload(String text) {
        return setPayload("payload", quote(text));
    }

    /**
     * {@return this builder, with bytes for the worker}
     *
     * @param bytes any bytes, which are copied
     */
    public TaskBuilder payload(byte[] bytes) {
        return setPayload("payload_base64", base64(bytes));
    }

    /**
     * {@return this builder, with a JSON value for the worker}
     *
     * @param json one value, sent without its white space; of a string, the content is sent
     */
    public TaskBuilder payloadJson(String json) {
        return setPayload("payload", checked(json));
    }

    /**
     * {@return this builder, with the time to run} With neither this nor {@link #after}, the task is due at once.
     *
     * @param time a past one means now
     */
    public TaskBuilder at(Instant time) {
        return swap("after", "at", ifRefused(() -> JsonTimes.date(time)));
    }

    /**
     * {@return this builder, with the time to wait}
     *
     * @param delay counted on the injector's clock, from when it gets the task
     */
    public TaskBuilder after(Duration delay) {
        return swap("at", "after", JsonTimes.seconds(delay));
    }

    /**
     * {@return this builder, with another controller than the default}
     *
     * @param function the controller's Gearman function, such as {@code passthroughController}
     */
    public TaskBuilder controller(String function) {
        require(!function.isEmpty(), "\"controller\" must not be empty");
        return set("controller", quote(function));
    }

    /**
     * {@return this builder, with the time that a worker has, from its start or its last sign of life}
     *
     * @param timeout positive; 1,000 seconds by default
     */
    public TaskBuilder runnerRetryTimeout(Duration timeout) {
        require(timeout.compareTo(Duration.ZERO) > 0, "\"runner_retry_timeout\" must be positive: " + timeout);
        return set("runner_retry_timeout", JsonTimes.seconds(timeout));
    }

    /**
     * {@return this builder, with a limit to the times that the task is sent} With the last one it is disabled.
     *
     * @param deliveries at least 1, since the first counts; by default there is no limit
     */
    public TaskBuilder runnerRetryCount(int deliveries) {
        // In JSON a zero means no limit, which is the opposite of what this call would seem to say.
        require(deliveries > 0, "\"runner_retry_count\" must be at least 1: " + deliveries);
        return set("runner_retry_count", Integer.toString(deliveries));
    }

    /**
     * {@return this builder, with tries that the retry controller makes at once after a failure}
     *
     * @param extraTries for each delivery; 0 by default
     */
    public TaskBuilder retryCount(int extraTries) {
        require(extraTries >= 0, "\"retry_count\" cannot be negative: " + extraTries);
        return set("retry_count", Integer.toString(extraTries));
    }

    /**
     * {@return this builder, with a text field of your own for the controller}
     *
     * @param name none of Gearsloth's own
     * @param text the value
     */
    public TaskBuilder field(String name, String text) {
        return fieldJson(name, quote(text));
    }

    /**
     * {@return this builder, with any field of your own for the controller}
     *
     * @param name none of Gearsloth's own
     * @param json one value
     */
    public TaskBuilder fieldJson(String name, String json) {
        require(!TaskFields.NAMES.contains(name), "\"" + name + "\" is one of Gearsloth's own fields");
        return set(wellFormed(name), checked(json));
    }

    /**
     * {@return this builder, with a name for the task} If a scheduled or running task has it, that one is kept.
     *
     * @param key 1 to 255 bytes of UTF-8
     */
    public TaskBuilder key(String key) {
        return key(key, OnConflict.KEEP);
    }

    /**
     * {@return this builder, with a name for the task}
     *
     * @param key 1 to 255 bytes of UTF-8
     * @param onConflict what to do if a scheduled or running task has it
     */
    public TaskBuilder key(String key, OnConflict onConflict) {
        return option("key", quote(key)).option("on_conflict", word(onConflict));
    }

    /**
     * {@return this builder, with a schedule in UTC} It starts no earlier than {@link #at} or {@link #after}.
     *
     * @param schedule as in crontab, or six fields with the seconds first, or {@code @daily} and its kin
     */
    public TaskBuilder cron(String schedule) {
        options.remove("timezone");
        options.remove("every");
        return option("cron", quote(schedule));
    }

    /**
     * {@return this builder, with a schedule in some zone}
     *
     * @param schedule as for {@link #cron(String)}
     * @param zone a region, such as {@code Europe/Helsinki}
     */
    public TaskBuilder cron(String schedule, ZoneId zone) {
        cron(schedule);
        return zone.normalized().equals(ZoneOffset.UTC) ? this : option("timezone", quote(zone.getId()));
    }

    /**
     * {@return this builder, with an interval in place of a {@link #cron(String) cron} schedule}
     *
     * @param interval counted from the first due time, without drift
     */
    public TaskBuilder every(Duration interval) {
        options.remove("timezone");
        options.remove("cron");
        return option("every", JsonTimes.seconds(interval));
    }

    /**
     * {@return this builder, with what a series does when it falls due while its last occurrence is running}
     *
     * @param overlap {@link Overlap#ALLOW} by default
     */
    public TaskBuilder overlap(Overlap overlap) {
        return option("overlap", word(overlap));
    }

    /**
     * {@return this builder, with the wait between a failure and the next delivery}
     *
     * @param delay without one, a task that fails waits out its {@link #runnerRetryTimeout}
     */
    public TaskBuilder retryDelay(Duration delay) {
        return option("retry_delay", JsonTimes.seconds(delay));
    }

    /**
     * {@return this builder, with a time after which the task is not started or tried again}
     *
     * @param limit counted from when it first falls due
     */
    public TaskBuilder expires(Duration limit) {
        return option("expires", JsonTimes.seconds(limit));
    }

    /**
     * {@return this builder, with the group that its function's {@code group_concurrency} counts it in}
     *
     * @param group such as a customer, in 1 to 255 bytes of UTF-8
     */
    public TaskBuilder group(String group) {
        return option("group", quote(group));
    }

    /**
     * {@return this builder, with a {@link #retryDelay} that grows, or without one a {@link #runnerRetryTimeout}}
     *
     * @param factor what each delivery multiplies it by, at least 1
     * @param max where it stops growing
     */
    public TaskBuilder backoff(double factor, Duration max) {
        require(Double.isFinite(factor), "The backoff's factor must be a finite number: " + factor);
        return option(
                "backoff",
                new JsonBuilder()
                        .putJson("factor", Double.toString(factor))
                        .putJson("max", JsonTimes.seconds(max))
                        .toString());
    }

    /**
     * {@return this builder, with the Gearman priority toward the controller and the worker}
     *
     * @param priority {@link Priority#NORMAL} by default
     */
    public TaskBuilder priority(Priority priority) {
        return option("priority", word(priority));
    }

    /**
     * {@return this builder, with the same as {@link #runnerRetryTimeout}}
     *
     * @param timeout how long a worker has, from its start or its last sign of life
     */
    public TaskBuilder timeout(Duration timeout) {
        return runnerRetryTimeout(timeout);
    }

    /**
     * {@return this builder, with the same as {@link #runnerRetryCount}}
     *
     * @param deliveries after so many, the task has failed for good
     */
    public TaskBuilder deliveries(int deliveries) {
        return runnerRetryCount(deliveries);
    }

    /**
     * {@return this builder, with a time for which its {@link #key} stays taken after it has ended or failed for good}
     *
     * @param time a repeated submit within it stores nothing, and gets the first id
     */
    public TaskBuilder remember(Duration time) {
        return option("remember", JsonTimes.seconds(time));
    }

    /**
     * {@return this builder, with a limit to how long {@linkplain OnConflict#REPLACE replacements} can put the task off}
     *
     * @param limit counted from the first of the submits
     */
    public TaskBuilder maxWait(Duration limit) {
        return option("max_wait", JsonTimes.seconds(limit));
    }

    /**
     * {@return this builder, for a workflow} It calls no worker, and its function is only its name.
     *
     * @param steps later changes to the list do not reach this builder
     */
    public TaskBuilder steps(StepList steps) {
        return option("steps", steps.toJson());
    }

    /**
     * {@return this builder, for a step or a failure hook that gets something else than a payload of its own}
     *
     * @param source what it gets
     */
    public TaskBuilder input(PayloadSource source) {
        fields.remove("payload");
        fields.remove("payload_base64");
        return option("input", word(source));
    }

    /**
     * {@return this builder, with a task that is submitted once if this one fails for good or expires}
     *
     * @param hook without a payload, it gets this task's
     */
    public TaskBuilder onFailure(Task hook) {
        return option("on_failure", hook.toJson());
    }

    /**
     * {@return the task} Later changes to this builder do not reach it.
     *
     * @throws InvalidTaskException if a field is wrong, with the cause that the injector would give
     */
    public Task build() {
        JsonBuilder json = object(fields);
        if (!options.isEmpty()) {
            json.putJson("gearsloth", object(options).toString());
        }
        TaskFields task = ifRefused(() -> TaskFields.parse(json.toBytes()));
        // Only to check it: the time that counts is the injector's.
        ifRefused(() -> task.fields().time(System.currentTimeMillis(), ZoneOffset.UTC));
        // A task with an input is a part of another, and its own parts are checked when that one is built.
        if ((options.containsKey("steps") || options.containsKey("on_failure")) && !options.containsKey("input")) {
            ifRefused(() -> task.firstDue(System.currentTimeMillis(), ZoneOffset.UTC));
        }
        return new Task(task);
    }

    private TaskBuilder setPayload(String name, String json) {
        fields.remove(name.equals("payload") ? "payload_base64" : "payload");
        options.remove("input");
        return set(name, json);
    }

    private TaskBuilder set(String name, String json) {
        fields.put(name, json);
        return this;
    }

    private TaskBuilder swap(String rival, String name, String json) {
        fields.remove(rival);
        return set(name, json);
    }

    private TaskBuilder option(String name, String json) {
        options.put(name, json);
        return this;
    }

    private static JsonBuilder object(Map<String, String> members) {
        JsonBuilder object = new JsonBuilder();
        members.forEach(object::putJson);
        return object;
    }

    /** Checked alone, so that a value cannot bring further fields with it. */
    private static String checked(String json) {
        return new String(
                ifRefused(() -> Json.parse(wellFormed(json).getBytes(UTF_8))).bytes(), UTF_8);
    }

    private static String quote(String text) {
        return JsonBuilder.quote(wellFormed(text));
    }

    /** Java would write a question mark, and two keys could become one. */
    static String wellFormed(String text) {
        require(UTF_8.newEncoder().canEncode(text), "A text has half of a surrogate pair, which UTF-8 cannot hold");
        return text;
    }

    private static String base64(byte[] bytes) {
        return '"' + Base64.getEncoder().encodeToString(bytes) + '"';
    }

    private static String word(Enum<?> choice) {
        return quote(choice.name().toLowerCase(Locale.ROOT));
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new InvalidTaskException(otherwise);
        }
    }
}
