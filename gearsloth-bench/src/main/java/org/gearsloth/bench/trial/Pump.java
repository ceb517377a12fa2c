package org.gearsloth.bench.trial;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/** Keeps a number of requests unacknowledged for as long as there are more to send. */
final class Pump {
    private final AtomicInteger left;
    private final int batch;
    private final IntFunction<CompletableFuture<?>> submit;

    private Pump(int tasks, int batch, IntFunction<CompletableFuture<?>> submit) {
        left = new AtomicInteger(tasks);
        this.batch = batch;
        this.submit = submit;
    }

    /**
     * Returns when every request is acknowledged.
     *
     * @param submit sends a request of the given number of tasks, which is {@code batch} in all but the last
     */
    static void run(int tasks, int batch, int inFlight, IntFunction<CompletableFuture<?>> submit) throws Exception {
        Pump pump = new Pump(tasks, batch, submit);
        List<CompletableFuture<?>> ends = new ArrayList<>();
        for (int i = 0; i < inFlight; i++) {
            CompletableFuture<Boolean> end = new CompletableFuture<>();
            ends.add(end);
            pump.advance(end);
        }
        await(ends);
    }

    static void await(List<CompletableFuture<?>> futures) throws Exception {
        CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new)).get(2, MINUTES);
    }

    /** Sends a request, and the next when that one is acknowledged. */
    private void advance(CompletableFuture<Boolean> end) {
        int count = Math.min(batch, left.getAndAdd(-batch));
        if (count <= 0) {
            end.complete(true);
            return;
        }
        submit.apply(count).whenComplete((acknowledgement, failure) -> {
            if (failure == null) {
                advance(end);
            } else {
                end.completeExceptionally(failure);
            }
        });
    }
}
