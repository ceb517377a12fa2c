package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Job;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.internal.TaskIds;
import org.jspecify.annotations.Nullable;

/** Calls the injector's functions, and tells a request that had no effect from one that may have had. */
final class Requests {
    private static final long WITHDRAWAL_MILLIS = 2000;

    private final GearmanClient client;
    private final Duration timeout;
    private volatile boolean closed;

    Requests(GearmanClient client, Duration timeout) {
        this.client = client;
        this.timeout = timeout;
    }

    /** {@code reader} throws {@link IllegalArgumentException} on an answer that it cannot read. */
    <T> T ask(String function, String json, Function<byte[], T> reader) {
        if (closed) {
            throw new IllegalStateException("The scheduler is closed");
        }
        byte[] answer = call(function, json);
        try {
            return reader.apply(answer);
        } catch (IllegalArgumentException e) {
            throw unknown(function, "its answer is not Gearsloth's. " + e.getMessage(), e);
        }
    }

    void close() {
        closed = true;
    }

    static String id(byte[] answer) {
        if (answer.length == 0 || answer.length > TaskIds.MAX_BYTES) {
            throw new IllegalArgumentException("Expected an id, not " + answer.length + " bytes");
        }
        return new String(answer, UTF_8);
    }

    private byte[] call(String function, String json) {
        AtomicReference<@Nullable String> warning = new AtomicReference<>();
        Job job;
        try {
            job = client.submit(Request.of(function, json.getBytes(UTF_8))
                    .timeout(timeout)
                    .onWarning(text -> warning.set(new String(text.bytes(), UTF_8))));
        } catch (CancellationException e) {
            throw unknown(function, "the thread was interrupted", e);
        }
        try {
            return job.result().get().bytes();
        } catch (ExecutionException e) {
            throw explain(function, job, e.getCause() != null ? e.getCause() : e, warning.get());
        } catch (IllegalStateException e) {
            // This thread may not wait, and the request is on its way.
            throw unknown(function, String.valueOf(e.getMessage()), e);
        } catch (InterruptedException e) {
            job.withdraw();
            Thread.currentThread().interrupt();
            throw unknown(function, "the thread was interrupted", e);
        }
    }

    private static SchedulerException explain(String function, Job job, Throwable failure, @Nullable String warning) {
        // An injector always says why. A bare failure is the server's, dropping a job whose injectors keep dying.
        if (failure instanceof GearmanException.Failed && warning != null) {
            return new SchedulerException.Refused(warning, failure);
        }
        String reason = String.valueOf(failure.getMessage());
        if (failure instanceof GearmanException.ConnectionLost lost && !lost.wasSent()) {
            return new SchedulerException.Unreachable(reason, failure);
        }
        if (failure instanceof GearmanException.ServerError) {
            return new SchedulerException.Refused(reason, failure);
        }
        // Even a job that was still queued is in doubt: an injector may have committed it and died.
        boolean wasQueued = failure instanceof GearmanException.TimedOut && withdraw(job);
        return unknown(
                function, reason + (wasQueued ? ". Is an injector running on " + job.server() + "?" : ""), failure);
    }

    /** Left in the queue, the request would take effect whenever an injector turns up. */
    private static boolean withdraw(Job job) {
        return job.withdraw()
                .exceptionally(failure -> false)
                .completeOnTimeout(false, WITHDRAWAL_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }

    private static SchedulerException unknown(String function, String reason, Throwable cause) {
        return new SchedulerException.OutcomeUnknown("The outcome of " + function + " is unknown: " + reason, cause);
    }
}
