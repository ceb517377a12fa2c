package org.gearsloth.client;

import static java.lang.System.Logger.Level.WARNING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.client.internal.Exchange;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.input.BadInputException;

/** Calls the injector's functions. A reader throws {@link IllegalArgumentException} on an answer that it cannot read. */
record Requests(Exchange exchange, Duration timeout, Unanswered unanswered, Consumer<String> warnings) {
    private static final System.Logger LOG = System.getLogger(Requests.class.getPackageName() + ".Scheduler");

    Requests(Exchange exchange, Duration timeout) {
        this(exchange, timeout, new Unanswered(), warning -> LOG.log(WARNING, warning));
    }

    Requests withWarnings(Consumer<String> listener) {
        return new Requests(exchange, timeout, unanswered, listener);
    }

    /** {@code wait} is how long the request asks the injector to hold its answer. */
    <T> T ask(String function, String json, Duration wait, Function<byte[], T> reader) {
        unanswered.requireOpen();
        Duration limit = timeout.toSeconds() < Integer.MAX_VALUE ? timeout.plus(wait) : timeout;
        CompletableFuture<Exchange.Answer> pending = exchange.call(function, json.getBytes(UTF_8), limit);
        Exchange.Answer answer;
        try {
            answer = pending.get();
        } catch (ExecutionException e) {
            throw explain(function, requireNonNullElse(e.getCause(), e));
        } catch (IllegalStateException e) {
            // This thread may not wait, and the request is on its way.
            throw unknown(function, String.valueOf(e.getMessage()), e);
        } catch (InterruptedException e) {
            pending.cancel(false);
            Thread.currentThread().interrupt();
            throw unknown(function, "the thread was interrupted", e);
        }
        return read(function, answer, reader);
    }

    <T> CompletableFuture<T> askAsync(String function, String json, Function<byte[], T> reader) {
        byte[] request = json.getBytes(UTF_8);
        int bytes = request.length;
        try {
            unanswered.add(bytes);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return CompletableFuture.failedFuture(
                    new SchedulerException.Unreachable("The thread was interrupted before the task was sent", e));
        }
        CompletableFuture<Exchange.Answer> pending = exchange.call(function, request, timeout);
        CompletableFuture<T> result = pending.newIncompleteFuture();
        pending.whenComplete((answer, failure) -> unanswered.remove(bytes, () -> {
            try {
                if (failure != null) {
                    throw explain(function, failure);
                }
                result.complete(read(function, answer, reader));
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
            }
        }));
        return result;
    }

    void close() {
        unanswered.close();
    }

    static String id(byte[] answer) {
        if (answer.length == 0 || answer.length > TaskIds.MAX_BYTES) {
            throw new IllegalArgumentException("Expected an id, not " + answer.length + " bytes");
        }
        return new String(answer, UTF_8);
    }

    static SchedulerException unknown(String function, String reason, Throwable cause) {
        return new SchedulerException.OutcomeUnknown("The outcome of " + function + " is unknown: " + reason, cause);
    }

    private <T> T read(String function, Exchange.Answer answer, Function<byte[], T> reader) {
        try {
            answer.warnings().forEach(warnings);
        } catch (RuntimeException e) {
            // The task is stored, and the caller must not think otherwise.
            LOG.log(WARNING, "The listener for warnings failed", e);
        }
        try {
            return reader.apply(answer.bytes());
        } catch (IllegalArgumentException e) {
            throw unknown(function, "its answer is not Gearsloth's. " + e.getMessage(), e);
        }
    }

    private static SchedulerException explain(String function, Throwable failure) {
        if (failure instanceof SchedulerException explained) {
            // It was made on the thread that reads the connection.
            explained.fillInStackTrace();
            return explained;
        }
        return failure instanceof BadInputException
                ? new SchedulerException.Refused(String.valueOf(failure.getMessage()), failure)
                : unknown(function, failure.toString(), failure);
    }
}
