package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

    private static final int MOST_CAUSES = 5;

    private final String function;
    private final Type payloadType;
    private final Type resultType;
    private final @Nullable Mapper mapper;

    private TaskType(String function, Type payloadType, Type resultType, @Nullable Mapper mapper) {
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
     * @param payload its payload's class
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
     * {@return a function without a result, whose payload has a type such as {@code List<Order>}}
     *
     * @param <P> the payload
     * @param function its Gearman name
     * @param payload its payload's type
     */
    public static <P> TaskType<P, Void> of(String function, GenericType<P> payload) {
        return new TaskType<>(function, payload.type, Void.class, null);
    }

    /**
     * {@return a function whose payload or result has a type such as {@code List<Order>}}
     *
     * @param <P> the payload
     * @param <R> the result
     * @param function its Gearman name
     * @param payload its payload's type
     * @param result its result's type
     */
    public static <P, R> TaskType<P, R> of(String function, GenericType<P> payload, GenericType<R> result) {
        return new TaskType<>(function, payload.type, result.type, null);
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

    /** {@return a builder of a step or a failure hook, which gets its owner's payload or an input} */
    public TaskBuilder step() {
        return Task.builder(function);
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
     * {@return a handler that reads the payload, does some work and completes the job with its result} A task
     * whose payload cannot be read fails for good, since another delivery would bring the same bytes.
     *
     * @param work the work
     */
    public Handler answering(Work<P, R> work) {
        return job -> {
            P payload;
            try {
                payload = read("payload", job.payload().bytes(), payloadType);
            } catch (IllegalArgumentException e) {
                // A mapper that cannot handle the type is the program's fault, which a deploy may mend.
                if (job.taskId().isEmpty() || e.getCause() instanceof UnsupportedOperationException) {
                    throw e;
                }
                job.giveUp(withCauses(e));
                return;
            }
            R result = work.run(payload, job);
            job.complete(result == null ? new byte[0] : mapper().write(result));
        };
    }

    @Override
    public String toString() {
        return function + "(" + name(payloadType) + ")";
    }

    private Mapper mapper() {
        return mapper != null ? mapper : Mapper.gson();
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private <T> T read(String part, byte[] bytes, Type type) {
        try {
            return (T)
                    (type instanceof Class<?> plain ? mapper().read(bytes, plain) : mapper().readGeneric(bytes, type));
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException("The " + part + " of " + function + " is no " + name(type), e);
        }
    }

    private static String name(Type type) {
        return type instanceof Class<?> plain ? plain.getSimpleName() : type.getTypeName();
    }

    private static String withCauses(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MOST_CAUSES)
                .map(cause -> requireNonNullElse(cause.getMessage(), cause.toString()))
                .collect(Collectors.joining(", caused by: "));
    }

    private static boolean isCompactJson(byte[] bytes) {
        try {
            return Arrays.equals(Json.parse(bytes, Json.MAX_DEPTH - 1).utf8(), bytes);
        } catch (BadInputException e) {
            return false;
        }
    }
}
