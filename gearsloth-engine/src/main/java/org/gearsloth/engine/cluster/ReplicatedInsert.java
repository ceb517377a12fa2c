package org.gearsloth.engine.cluster;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.engine.submit.InsertStrategy;
import org.gearsloth.engine.submit.Orphans;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * Admits tasks only once a second server has them. They are first written as staged rows, which no runner sends, so
 * neither a timeout nor a killed injector can let an unconfirmed task run.
 */
final class ReplicatedInsert implements InsertStrategy {
    /** Two tries fit within the injector's ten seconds. */
    private static final Duration PATIENCE = Duration.ofSeconds(4);

    private static final long FIRST_PAUSE_NANOS = 200_000;
    private static final long LONGEST_PAUSE_NANOS = 50_000_000;

    private final TaskTransactions transactions;
    private final Store master;
    private final Store replica;

    private final AtomicBoolean behind = new AtomicBoolean();

    private record Staging(List<String> ids, long at) {}

    ReplicatedInsert(TaskTransactions transactions, Store replica) {
        this.transactions = transactions;
        master = transactions.store();
        this.replica = replica;
    }

    @Override
    public List<List<String>> admit(List<Submission> batch) {
        Staging staging = stage(batch);
        List<String> staged = staging.ids;
        // A replica applies a transaction whole, so one row speaks for the batch. Its time tells it from a row of an
        // earlier try, whose batch may have been smaller.
        List<String> witness = staged.isEmpty() ? staged : List.of(staged.get(0));
        String missing = awaitReplica(
                witness, rows -> rows.stream().anyMatch(row -> row.progress().due() == staging.at));
        if (missing != null) {
            unstage(staged);
            if (!behind.getAndSet(true)) {
                Logger.warn("Waiting for the slave: {}", missing);
            }
            throw new StoreException(
                    StoreException.Kind.UNAVAILABLE,
                    "The task did not reach the slave within " + PATIENCE.toSeconds() + " s: " + missing,
                    null);
        }
        if (!staged.isEmpty() && behind.getAndSet(false)) {
            Logger.info("The slave is back");
        }
        List<List<String>> ids = transactions.write(changes -> {
            changes.store().delete(staged);
            return InsertBatch.admit(changes, batch);
        });
        // The tasks can run by now, so it is too late to refuse them. The replica at least has them staged.
        String late = awaitReplica(
                witness, rows -> rows.stream().noneMatch(row -> row.progress().state() == State.STAGED));
        if (late != null) {
            Logger.warn("The slave has {} new tasks but not yet their confirmation: {}", staged.size(), late);
        }
        return ids;
    }

    @Override
    public void check() {
        replica.read(store -> true);
    }

    @Override
    public void close() {
        replica.close();
    }

    private Staging stage(List<Submission> batch) {
        try {
            return transactions.write(changes -> {
                batch.stream().filter(Submission::inDoubt).forEach(submission -> Orphans.drop(changes, submission));
                changes.flush();
                List<NewTask> tasks = batch.stream()
                        .filter(submission -> !InsertBatch.wasCommitted(changes.tasks(), submission))
                        .flatMap(submission -> submission.tasks().stream())
                        .toList();
                List<String> ids = tasks.stream().map(NewTask::id).toList();
                // An earlier try may have left them.
                changes.store().delete(ids);
                tasks.forEach(task -> Transitions.stage(changes, task.task()));
                return new Staging(ids, changes.now());
            });
        } catch (StoreException e) {
            // Staged rows never run, so it does not matter whether this commit happened.
            throw e.kind() == StoreException.Kind.IN_DOUBT
                    ? new StoreException(StoreException.Kind.UNAVAILABLE, String.valueOf(e.getMessage()), e)
                    : e;
        }
    }

    private void unstage(List<String> ids) {
        try {
            master.write(store -> {
                store.delete(ids);
                return true;
            });
        } catch (StoreException e) {
            Logger.debug("{} staged tasks stay behind: {}", ids.size(), e.getMessage());
        }
    }

    /** Returns null once the replica's rows pass the test, or else why they did not. */
    private @Nullable String awaitReplica(List<String> ids, Predicate<List<Row>> test) {
        long start = System.nanoTime();
        String reason = "replication is stopped or behind";
        for (long pause = FIRST_PAUSE_NANOS;
                System.nanoTime() - start < PATIENCE.toNanos()
                        && !Thread.currentThread().isInterrupted();
                pause = Math.min(pause * 3 / 2, LONGEST_PAUSE_NANOS)) {
            try {
                if (ids.isEmpty() || test.test(replica.read(store -> store.find(ids)))) {
                    return null;
                }
            } catch (StoreException e) {
                reason = String.valueOf(e.getMessage());
            }
            LockSupport.parkNanos(pause);
        }
        return reason;
    }
}
