package org.gearsloth.engine.service;

import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskRef;

/**
 * Carries requests out, once each and on the caller's thread. A method throws {@link StoreException} if the database
 * fails.
 *
 * @param workers tells why a due task is not sent
 */
public record TaskOperations(Ledger ledger, Workers workers) {
    /** Stores one request's tasks in a commit of their own. {@link SubmitQueue} shares commits instead. */
    public Receipt submit(TaskRequest.Submit request) {
        SubmitResult result =
                ledger.add(List.of(Submission.of(request.tasks()))).get(0);
        if (result instanceof SubmitResult.Refused refused) {
            throw new StoreException(StoreException.Kind.REJECTED, refused.reason(), null);
        }
        if (result instanceof SubmitResult.Postponed postponed) {
            throw new StoreException(
                    postponed.retry().inDoubt() ? StoreException.Kind.IN_DOUBT : StoreException.Kind.UNAVAILABLE,
                    postponed.reason(),
                    null);
        }
        return receipt(request, ((SubmitResult.Stored) result).ids());
    }

    /** Gives one status for each task, in order. */
    public List<Status> status(List<TaskRef> tasks) {
        return ledger.status(tasks, workers);
    }

    /** Answers a cancel with the status as it was, and a reschedule with the new one. */
    public Status edit(TaskRequest.Edit request) {
        Optional<? extends Status> edited = request instanceof TaskRequest.Reschedule move
                ? ledger.reschedule(move.task(), move.due())
                : ledger.cancel(request.task());
        if (edited.isPresent()) {
            return edited.get();
        }
        // The history may know a task that has ended. A live one has only just taken the key, and was not edited.
        Status status = ledger.status(List.of(request.task()), Workers.UNKNOWN).get(0);
        return status instanceof Status.Live ? new Status.Unknown(request.task()) : status;
    }

    /** The task to wait for, unless it is over. It is named by id, because its key may pass to another task. */
    public static Optional<TaskRef.ById> unfinished(Status status) {
        return status instanceof Status.Live live && !live.phase().isOver()
                ? Optional.of(new TaskRef.ById(live.id()))
                : Optional.empty();
    }

    Receipt receipt(TaskRequest.Submit request, List<String> ids) {
        return new Receipt(ids, SubmitWarnings.of(request.tasks(), ids, ledger), request.bulk());
    }
}
