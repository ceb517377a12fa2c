package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import org.gearsloth.gearman.Handler;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.Task;
import org.gearsloth.task.TaskBuilder;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * A function's name and types, declared once for its callers and its workers. It is immutable.
 *
 * <pre>{@code
 * TaskType<Reminder, Void> remind = TaskType.of("remind", Reminder.class);
 * scheduler.submit(remind.task(reminder).after(Duration.ofDays(2)).build());
 * worker.register(remind.function(), remind.handler((reminder, job) -> mail(reminder)));
 * }</pre>
 *
 * @param <P> the payload
 * @param <R> the result, or {@link Void}
 */
public final class TaskType<P, R> {
    /**
     * Work without a result.
     *
     * @param <P> the payload
     */
    @FunctionalInterface
    public interface Action<P> {
        /**
         * Does the work. A return completes the job, unless it has been ended otherwise, as by a snooze.
         *
         * @param payload the payload
         * @param job tells of the task, and takes progress
         * @throws Exception to fail this delivery
         */
        void run(P payload, WorkerJob job) throws Exception;
    }

    /**
     * Work with a result.
     *
     * @param <P> the payload
     * @param <R> the result
     */
    @FunctionalInterface
    public interface Work<P, R> {
        /**
         * Does the work, as an {@link Action} does.
         *
         * @param payload the payload
         * @param job tells of the task, and takes progress
         * @return the result, or null for none
         * @throws Exception to fail this delivery
         */
        @Nullable
        R run(P payload, WorkerJob job) throws Exception;
    }

    private final String function;
    private final Class<P> payloadType;
    private final Class<R> resultType;
    private final @Nullable Mapper mapper;

    private TaskType(String function, Class<P> payloadType, Class<R> resultType, @Nullable Mapper mapper) {
        this.function = function;
        this.payloadType = payloadType;
        this.resultType = resultType;
        this.mapper = mapper;
    }

    /**
     * {@return a function without a result}
     *
     * @param <P> the payload
     * @param function its Gearman name
     * @param payload its payload's class; put a list or a map in a record
     */
    public static <P> TaskType<P, Void> of(String function, Class<P> payload) {
        return of(function, payload, Void.class);
    }

    /**
     * {@return a function with a result}
     *
     * @param <P> the payload
     * @param <R> the result
     * @param function its Gearman name
     * @param payload its payload's class
     * @param result its result's class
     */
    public static <P, R> TaskType<P, R> of(String function, Class<P> payload, Class<R> result) {
        return new TaskType<>(function, payload, result, null);
    }

    /**
     * {@return a copy with another mapper than {@link Mapper#gson}}
     *
     * @param another for both the payload and the result
     */
    public TaskType<P, R> with(Mapper another) {
        return new TaskType<>(function, payloadType, resultType, another);
    }

    /** {@return the function's name} */
    public String function() {
        return function;
    }

    /**
     * {@return a builder of a task for this function}
     *
     * @param payload what the worker gets, as the mapper writes it
     * @throws InvalidTaskException if the mapper cannot write it
     */
    public TaskBuilder task(P payload) {
        byte[] bytes;
        try {
            bytes = mapper().write(payload);
        } catch (IOException | RuntimeException e) {
            InvalidTaskException refusal =
                    new InvalidTaskException("The payload of " + function + " cannot be written: " + e);
            refusal.initCause(e);
            throw refusal;
        }
        // The most readable form that reaches the worker unchanged, since people see it in lists and the history.
        String text = new String(bytes, UTF_8);
        if (!Arrays.equals(text.getBytes(UTF_8), bytes)) {
            return Task.builder(function).payload(bytes);
        }
        return isCompactJson(bytes)
                ? Task.builder(function).payloadJson(text)
                : Task.builder(function).payload(text);
    }

    /**
     * {@return a task's payload}
     *
     * @param task one for this function
     * @throws IllegalArgumentException if the mapper cannot read it
     */
    public P payload(Task task) {
        return read("payload", task.payload(), payloadType);
    }

    /**
     * {@return a task's result, if it has succeeded with one}
     *
     * @param info that of a task for this function
     * @throws IllegalArgumentException if the history has only its start, or the mapper cannot read it
     */
    public Optional<R> result(TaskInfo info) {
        if (info.isResultCut()) {
            throw new IllegalArgumentException("The result of task " + info.id() + " is over 64 KiB, and was cut");
        }
        return info.result()
                .filter(result -> result.bytes().length > 0 && resultType != Void.class)
                .map(result -> read("result", result.bytes(), resultType));
    }

    /**
     * {@return a handler that reads the payload, does some work and completes the job}
     *
     * @param action the work
     */
    public Handler handler(Action<P> action) {
        return answering((payload, job) -> {
            action.run(payload, job);
            return null;
        });
    }

    /**
     * {@return a handler that reads the payload, does some work and completes the job with its result}
     *
     * @param work the work
     */
    public Handler answering(Work<P, R> work) {
        return job -> {
            R result = work.run(read("payload", job.payload().bytes(), payloadType), job);
            job.complete(result == null ? new byte[0] : mapper().write(result));
        };
    }

    @Override
    public String toString() {
        return function + "(" + payloadType.getSimpleName() + ")";
    }

    private Mapper mapper() {
        return mapper != null ? mapper : Mapper.gson();
    }

    private <T> T read(String part, byte[] bytes, Class<T> type) {
        try {
            return mapper().read(bytes, type);
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException("The " + part + " of " + function + " is no " + type.getSimpleName(), e);
        }
    }

    private static boolean isCompactJson(byte[] bytes) {
        try {
            return Arrays.equals(Json.parse(bytes, Json.MAX_DEPTH - 1).utf8(), bytes);
        } catch (BadInputException e) {
            return false;
        }
    }
}
