package org.gearsloth.engine.service;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Stalls;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.store.StoreException;
import org.tinylog.Logger;

/**
 * Holds back each request that names a key until the inbox rows that were committed before it have become tasks. One
 * check serves a whole batch, on a thread of its own, so that requests without a key never wait for it.
 */
final class InboxGate {
    private final InboxReader inbox;
    private final boolean composite;
    private final OutageClock outage = new OutageClock();
    private final Batcher<PendingRequest<?>> batcher = new Batcher<>(request -> 0, this::pass);

    /** Takes the one inbox that may hold keys. */
    InboxGate(InboxReader inbox, boolean composite, Stalls stalls) {
        this.inbox = inbox;
        this.composite = composite;
        batcher.start("inbox gate", stalls);
    }

    void add(PendingRequest<?> request) {
        batcher.add(request);
    }

    void stop(Countdown time) {
        batcher.stop(time);
    }

    /** Returns the requests to try again. */
    private List<PendingRequest<?>> pass(List<PendingRequest<?>> batch) {
        String cause = outage.cause();
        batch.removeIf(request -> request.caller.endIfAbandoned()
                || (cause != null && !outage.hasTimeForTry(request.patience) && request.giveUp(cause)));
        if (batch.isEmpty()) {
            return batch;
        }
        DeferredWakeups.release();
        long start = System.nanoTime();
        boolean caughtUp;
        try {
            caughtUp = isMemberDown() || InboxCatchUp.await(inbox.store(), inbox::takeBatch, shortestPatience(batch));
        } catch (RuntimeException e) {
            if (!(e instanceof StoreException)) {
                Logger.error(e, "The database adapter failed while it read the inbox");
            }
            if (!isMemberDown()) {
                outage.tried(System.nanoTime() - start, String.valueOf(e.getMessage()));
                return batch;
            }
            caughtUp = true;
        }
        outage.tried(0, null);
        if (!caughtUp) {
            batch.removeIf(request -> request.patience.isOver() && request.giveUp(InboxCatchUp.UNFINISHED));
            return batch;
        }
        batch.forEach(PendingRequest::enqueue);
        return List.of();
    }

    /** A composite serves on without one member, and itself refuses what only that member could answer. */
    private boolean isMemberDown() {
        return composite && inbox.store().outage().isPresent();
    }

    /** A submit that may not be refused has outlived its patience, and must not cut the others' time short. */
    private static Countdown shortestPatience(List<PendingRequest<?>> batch) {
        return batch.stream()
                .map(request -> request.patience)
                .filter(patience -> !patience.isOver())
                .min(Comparator.comparingLong(Countdown::endNanos))
                .orElseGet(() -> Countdown.of(Duration.ofSeconds(1)));
    }
}
