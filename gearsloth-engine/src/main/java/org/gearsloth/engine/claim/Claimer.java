package org.gearsloth.engine.claim;

import static java.util.stream.Collectors.toMap;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/** One runner's claims on one database. It is not for several threads. */
public final class Claimer {
    /** A claim can be this late for a rate on the quickest database. */
    private static final long LEAST_CATCH_UP_MILLIS = 50;

    /** From one claim to the next a runner also polls, and may wait for another's commit. */
    private static final int CLAIM_TIMES_BETWEEN_CLAIMS = 3;

    /** A claim that took longer met an outage, which a rate must not make up for with a burst. */
    private static final long LONGEST_CLAIM_MILLIS = 700;

    /** The ids of each submission's tasks, and the claim that shared their commit. */
    public record SharedCommit(List<List<String>> ids, Claim claim) {}

    private final TaskTransactions transactions;
    private final Supplier<String> tokens;
    private List<Dispatch> inDoubt = List.of();
    private double usualMillis;

    /** The store may run a transaction on another thread. */
    private volatile List<Dispatch> tried = List.of();

    public Claimer(TaskTransactions transactions, Supplier<String> tokens) {
        this.transactions = transactions;
        this.tokens = tokens;
    }

    /**
     * The earliest time on the timeline from a time on, or {@link Long#MAX_VALUE}. It only reads, so an idle runner takes no
     * lock, and any thread may call it.
     */
    public long nextDue(long from) {
        return transactions.read(tasks -> tasks.store().nextDue(from)).orElse(Long.MAX_VALUE);
    }

    public Claim take(Claim.Request request, Demand demand) {
        return isInDoubt()
                ? resolveDoubt()
                : commit(() -> transactions.writeBatchQuietly(changes -> claim(changes, request, demand)));
    }

    /** Whether the next claim has to find out about the last. */
    public boolean isInDoubt() {
        return !inDoubt.isEmpty();
    }

    /** Stores new tasks and claims in one commit, in which a task that can be sent is written once and never read. */
    public SharedCommit admitAndTake(List<Submission> batch, Claim.Request request, Demand demand) {
        return commit(() -> transactions.write(changes -> {
            List<List<String>> ids = InsertBatch.admitForClaim(changes, batch);
            return new SharedCommit(ids, claim(changes, request, demand));
        }));
    }

    private Claim claim(ChangeSet changes, Claim.Request request, Demand demand) {
        long catchUp = LEAST_CATCH_UP_MILLIS + (long) (CLAIM_TIMES_BETWEEN_CLAIMS * usualMillis);
        Claim claim = new ClaimBatch(changes, request, new ClaimLoad(demand, tokens.get(), catchUp)).take();
        tried = claim.dispatches();
        return claim;
    }

    private <T> T commit(Supplier<T> transaction) {
        long start = transactions.now();
        try {
            T result = transaction.get();
            usualMillis += (Math.max(0, Math.min(transactions.now() - start, LONGEST_CLAIM_MILLIS)) - usualMillis) / 4;
            return result;
        } catch (StoreException e) {
            if (e.kind() == StoreException.Kind.IN_DOUBT) {
                inDoubt = tried;
            }
            throw e;
        } finally {
            tried = List.of();
        }
    }

    /** A claim that committed unseen has spent a delivery, perhaps the last, so its tasks must still be sent. */
    private Claim resolveDoubt() {
        Map<String, StoredTask> stored =
                transactions
                        .write(changes ->
                                changes.find(inDoubt.stream().map(Dispatch::id).toList()))
                        .stream()
                        .collect(toMap(StoredTask::id, task -> task));
        List<Dispatch> ours = inDoubt.stream()
                .filter(dispatch -> wasCommitted(dispatch, stored.get(dispatch.id())))
                .toList();
        inDoubt = List.of();
        return new Claim(ours, 0, Set.of(), null, Map.of(), (int)
                ours.stream().filter(Dispatch::isLast).count());
    }

    private static boolean wasCommitted(Dispatch dispatch, @Nullable StoredTask stored) {
        if (stored == null || stored.attempts().deliveries() != dispatch.number()) {
            return false;
        }
        if (stored.state() instanceof TaskState.Running) {
            return stored.token().equals(dispatch.token()) && TaskCodec.due(stored) == TaskCodec.due(dispatch.sent());
        }
        // A standalone controller's late error about the delivery before may have been taken for this one's.
        return dispatch.token().isEmpty()
                && (stored.state() instanceof TaskState.Retrying
                        ? TaskCodec.due(stored) == TaskCodec.due(dispatch.sent())
                        : dispatch.isLast() && stored.state() instanceof TaskState.Failed);
    }
}
