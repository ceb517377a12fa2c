package org.gearsloth.injector.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.gearsloth.engine.jobs.DropCounts;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.task.internal.Functions;

/**
 * Finds out whether a job was with another injector before, which only the admin command {@code show jobs} tells. That
 * command is dear, so a crowded server is seldom asked, and one listing serves every job that had arrived when it was asked for.
 */
final class RequeuedJobs {
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    private record Listing(long askedAt, CompletableFuture<Set<String>> requeuedHandles) {}

    private final Context context;
    private final DropCounts drops;
    private final Map<ServerAddress, Listing> listings = new HashMap<>();

    RequeuedJobs(Context context) {
        this.context = context;
        drops = new DropCounts(
                context.services().directory(), context.services().ticker(), Functions.SUBMIT);
    }

    /** Empty while the job's server has not said. {@code arrivedAt} is a reading of {@link System#nanoTime}. */
    synchronized Optional<Boolean> isRequeued(WorkerJob job, long arrivedAt) {
        Listing listing = listings.get(job.server());
        if (listing == null || listing.askedAt - arrivedAt < 0 || listing.requeuedHandles.isCompletedExceptionally()) {
            long now = System.nanoTime();
            listing = drops.ask(context.serverOf(job))
                    .map(answer -> new Listing(now, requeued(answer)))
                    .orElse(null);
            if (listing == null) {
                return Optional.empty();
            }
            listings.put(job.server(), listing);
            DeferredWakeups.release();
            Countdown.of(PATIENCE).await(listing.requeuedHandles);
        }
        if (!listing.requeuedHandles.isDone() || listing.requeuedHandles.isCompletedExceptionally()) {
            return Optional.empty();
        }
        return Optional.of(listing.requeuedHandles.join().contains(job.handle()));
    }

    /** A server that refuses the command lists nothing. */
    private static CompletableFuture<Set<String>> requeued(CompletableFuture<Map<String, Integer>> answer) {
        return answer.handle((drops, failure) -> {
            if (failure != null && !(failure.getCause() instanceof GearmanException.ServerError)) {
                throw new CompletionException(failure);
            }
            return failure == null ? drops.keySet() : Set.of();
        });
    }
}
