package org.gearsloth.engine.submit;

import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.store.StoreException;

/** Stores new tasks in one commit, which a runner in the same process may share. */
public final class DirectInsert implements InsertStrategy {
    /** The runner waits for the commit, which must therefore be short. */
    private static final int MAX_SHARED_TASKS = 4096;

    /** A runner. */
    public interface Taker {
        /** Stores a batch by {@link Claimer#admitAndTake} and returns its ids, unless it would rather not. */
        Optional<List<List<String>>> admit(List<Submission> batch);
    }

    private final TaskTransactions transactions;
    private volatile Taker taker = batch -> Optional.empty();

    public DirectInsert(TaskTransactions transactions) {
        this.transactions = transactions;
    }

    public void offerTo(Taker runner) {
        taker = runner;
    }

    @Override
    public List<List<String>> admit(List<Submission> batch) {
        return offer(batch).orElseGet(() -> transactions.write(changes -> InsertBatch.admit(changes, batch)));
    }

    private Optional<List<List<String>>> offer(List<Submission> batch) {
        int tasks = 0;
        for (Submission submission : batch) {
            tasks += submission.tasks().size();
            if (submission.inDoubt() || tasks > MAX_SHARED_TASKS) {
                return Optional.empty();
            }
        }
        try {
            return taker.admit(batch);
        } catch (StoreException e) {
            // It may be the claim that the database rejects, which is no reason to refuse a task.
            if (e.kind() != StoreException.Kind.REJECTED) {
                throw e;
            }
            return Optional.empty();
        }
    }
}
