package org.gearsloth.injector.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.gearman.internal.DeferredWakeups;

/**
 * Finds out whether a submit was with another injector before. That one may have committed the task and died before
 * it answered, so refusing it now could break a promise. Only the admin command {@code show jobs} tells.
 */
final class Requeues {
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    /** One answer serves every job that had arrived when it was asked for. */
    private record Listing(long askedAt, CompletableFuture<Set<String>> requeuedHandles) {}

    private final Context context;
    private final Map<ServerAddress, Listing> listings = new HashMap<>();

    Requeues(Context context) {
        this.context = context;
    }

    /** False also while the server has not said. */
    boolean isFirstDelivery(Submit submit) {
        Listing listing = listings.get(submit.job.server());
        if (listing == null
                || listing.askedAt - submit.arrivedAt < 0
                || listing.requeuedHandles.isCompletedExceptionally()) {
            listing = new Listing(System.nanoTime(), list(context.serverOf(submit.job)));
            listings.put(submit.job.server(), listing);
            DeferredWakeups.release();
            Countdown.of(PATIENCE).await(listing.requeuedHandles);
        }
        if (!listing.requeuedHandles.isDone() || listing.requeuedHandles.isCompletedExceptionally()) {
            return false;
        }
        submit.requeued = listing.requeuedHandles.join().contains(submit.job.handle());
        return !submit.requeued;
    }

    private static CompletableFuture<Set<String>> list(Server server) {
        return server.drops().handle((drops, failure) -> {
            if (failure != null && !(failure.getCause() instanceof GearmanException.ServerError)) {
                throw new CompletionException(failure);
            }
            return failure == null ? drops.keySet() : Set.of();
        });
    }
}
