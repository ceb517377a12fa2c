package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.JsonTimes;

/**
 * Names a task by its id or its key. Each method asks the injector, and may throw a {@link SchedulerException}. An empty
 * {@link TaskStatus} means that the store no longer holds the task, or never did; {@link #info} also knows its history.
 */
public final class TaskHandle {
    /** What an injector allows one request. */
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);

    private final Requests requests;
    private final String field;
    private final String value;

    TaskHandle(Requests requests, String field, String value) {
        this.requests = requests;
        this.field = field;
        this.value = value;
        // Java would write a question mark, which could name another task.
        if (!UTF_8.newEncoder().canEncode(value)) {
            throw new IllegalArgumentException("The " + field + " has half of a surrogate pair");
        }
    }

    /** {@return where the task stands} */
    public Optional<TaskStatus> status() {
        return ask(Functions.STATUS, request());
    }

    /** {@return all that is known of the task, also after its end} By key, that is the latest task that had it. */
    public Optional<TaskInfo> info() {
        return info(request(), Duration.ZERO);
    }

    /**
     * Waits until the task has ended or failed for good. If it {@linkplain TaskInfo#continuedAs goes on under a new id},
     * that task is waited for instead.
     *
     * @param limit how long at most
     * @return all that is known of the task then; unless {@link TaskInfo#isOver}, the time was up
     */
    public Optional<TaskInfo> await(Duration limit) {
        if (limit.isNegative()) {
            throw new IllegalArgumentException("The time to wait cannot be negative: " + limit);
        }
        JsonBuilder request = request();
        Set<String> followed = new HashSet<>();
        for (Duration left = limit; ; ) {
            Duration wait = left.compareTo(LONGEST_WAIT) < 0 ? left : LONGEST_WAIT;
            long start = requests.exchange().nanoTime();
            Optional<TaskInfo> info = info(request, wait);
            Optional<String> next = info.flatMap(TaskInfo::continuedAs).filter(followed::add);
            if (next.isPresent()) {
                left = left.minusNanos(
                        Math.min(wait.toNanos(), requests.exchange().nanoTime() - start));
            } else if (info.isEmpty() || info.get().isOver() || left.equals(wait)) {
                return info;
            } else {
                left = left.minus(wait);
            }
            // From here on the task is named by id, because its key may pass to another task.
            request = new JsonBuilder().put("id", next.orElse(info.orElseThrow().id()));
        }
    }

    /**
     * Removes the task, or ends a recurring one.
     *
     * @return its status as it was; unless that is {@link TaskStatus.State#SCHEDULED}, a worker may yet finish it
     */
    public Optional<TaskStatus> cancel() {
        return ask(Functions.CANCEL, request());
    }

    /**
     * Moves the task to a time, and revives it if it is disabled.
     *
     * @param time a past one means now
     * @return its new status, which has a new id if the task had been sent
     */
    public Optional<TaskStatus> reschedule(Instant time) {
        String at;
        try {
            at = JsonTimes.date(time);
        } catch (BadInputException e) {
            throw new InvalidTaskException(String.valueOf(e.getMessage()));
        }
        return ask(Functions.RESCHEDULE, request().putJson("at", at));
    }

    /**
     * Moves the task to some time from now, and revives it if it is disabled.
     *
     * @param delay counted on the injector's clock
     * @return its new status, which has a new id if the task had been sent
     */
    public Optional<TaskStatus> reschedule(Duration delay) {
        return ask(Functions.RESCHEDULE, request().putJson("after", JsonTimes.seconds(delay)));
    }

    @Override
    public String toString() {
        return request().toString();
    }

    private JsonBuilder request() {
        return new JsonBuilder().put(field, value);
    }

    private Optional<TaskInfo> info(JsonBuilder request, Duration wait) {
        return requests.ask(
                Functions.STATUS,
                request.putJson("wait", JsonTimes.seconds(wait)).toString(),
                wait,
                answer -> TaskInfo.parse(Json.parse(answer)));
    }

    private Optional<TaskStatus> ask(String function, JsonBuilder request) {
        return requests.ask(function, request.toString(), Duration.ZERO, TaskStatus::parse);
    }
}
