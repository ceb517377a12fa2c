package org.gearsloth.client.internal;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Carries a request to one of the injector's functions, and its answer back. */
public interface Exchange {
    record Answer(byte[] bytes, List<String> warnings) {}

    /**
     * The answer fails with a {@code SchedulerException}, or with a {@code BadInputException} for a refusal. Cancelling
     * it takes the request back, if that can still be done.
     */
    CompletableFuture<Answer> call(String function, byte[] request, Duration timeout);

    /** Reads the monotonic clock by which a request's {@code wait} passes. */
    default long nanoTime() {
        return System.nanoTime();
    }
}
