package org.gearsloth.engine.submit;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.store.StoreException;
import org.tinylog.Logger;

/** Stores a batch of submissions in one database, and gives each a result of its own. */
public record Submitter(String storeName, TaskTransactions transactions, InsertStrategy inserts) {
    public List<SubmitResult> add(List<Submission> batch) {
        try {
            if (batch.stream().anyMatch(Submission::hasWorkflow)) {
                checkWorkflows();
            }
            return inserts.admit(batch).stream()
                    .<SubmitResult>map(SubmitResult.Stored::new)
                    .toList();
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.REJECTED) {
                return batch.stream()
                        .<SubmitResult>map(submission -> SubmitResult.Postponed.by(e, submission, storeName))
                        .toList();
            }
            return batch.size() > 1
                    ? addInHalves(batch)
                    : List.of(new SubmitResult.Refused(String.valueOf(e.getMessage())));
        } catch (RuntimeException e) {
            // A faulty adapter may have thrown after its commit.
            List<Submission> doubted = batch.stream()
                    .map(submission -> new Submission(submission.tasks(), storeName))
                    .toList();
            if (batch.size() > 1) {
                return addInHalves(doubted);
            }
            Logger.error(e, "The database adapter failed while it stored a task, and will be asked again");
            return List.of(new SubmitResult.Postponed(doubted.get(0), e.toString()));
        }
    }

    /** One bad task must not take its batch with it. */
    private List<SubmitResult> addInHalves(List<Submission> batch) {
        List<SubmitResult> results = new ArrayList<>(add(batch.subList(0, batch.size() / 2)));
        results.addAll(add(batch.subList(batch.size() / 2, batch.size())));
        return results;
    }

    private void checkWorkflows() {
        if (!transactions.isBuiltIn()) {
            throw new StoreException(StoreException.Kind.REJECTED, Workflows.NEEDS_BUILT_IN_STORE, null);
        }
    }
}
