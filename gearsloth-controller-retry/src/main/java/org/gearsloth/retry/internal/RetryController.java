package org.gearsloth.retry.internal;

import java.util.ServiceLoader;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Payload;

/** Calls the worker, and after a failure tries {@code retry_count} more times. */
public final class RetryController implements Controller {
    /** For {@link ServiceLoader}. */
    public RetryController() {}

    @Override
    public String name() {
        return "retry";
    }

    @Override
    public CompletionStage<?> control(Delivery delivery) {
        // One future for all tries: a chain of them would grow with retry_count.
        CompletableFuture<Payload> outcome = new CompletableFuture<>();
        attempt(delivery, 0, outcome);
        return outcome;
    }

    private static void attempt(Delivery delivery, int retries, CompletableFuture<Payload> outcome) {
        delivery.call().whenComplete((result, failure) -> {
            if (failure == null) {
                outcome.complete(result);
            } else if (failure instanceof GearmanException
                    && retries < delivery.task().retryCount()) {
                attempt(delivery, retries + 1, outcome);
            } else {
                outcome.completeExceptionally(failure);
            }
        });
    }
}
