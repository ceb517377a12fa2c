package org.gearsloth.engine.service;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.RequestLog;
import org.gearsloth.engine.runtime.Stalls;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Commits submits in batches, and keeps trying them while the database is down. */
final class SubmitQueue {
    /** A submit is refused 10 seconds into an outage. This leaves the time to answer. */
    private static final Duration PATIENCE = Duration.ofMillis(9700);

    /** Each task counts as this many bytes more than it has, which keeps a batch of bulk requests short. */
    private static final long ROW_OVERHEAD_BYTES = 4096;

    private final class PendingSubmit extends PendingRequest<Receipt> {
        final TaskRequest.Submit request;
        Submission submission;

        /** Why its own last try failed. In a composite store, other requests may have passed since. */
        @Nullable
        String failure;

        PendingSubmit(TaskRequest.Submit request, Caller<Receipt> caller) {
            super(caller, PATIENCE);
            this.request = request;
            submission = Submission.of(request.tasks());
        }

        /** A refused task must never run, so one that may be stored is not refused. */
        @Override
        boolean giveUp(String reason) {
            return !submission.inDoubt() && !caller.mayBeRepeat() && super.giveUp("The task was not stored. " + reason);
        }

        @Override
        void enqueue() {
            batcher.add(this);
        }
    }

    private final TaskOperations operations;
    private final Meters meters;
    private final RequestLog requestLog;
    private final OutageClock outage = new OutageClock();
    private final Batcher<PendingSubmit> batcher = new Batcher<>(
            submit -> submit.submission.bytes()
                    + ROW_OVERHEAD_BYTES * submit.request.tasks().size(),
            this::commit);

    SubmitQueue(TaskOperations operations, Meters meters, RequestLog requestLog, Stalls stalls) {
        this.operations = operations;
        this.meters = meters;
        this.requestLog = requestLog;
        batcher.start("injector", stalls);
    }

    PendingRequest<Receipt> pending(TaskRequest.Submit request, Caller<Receipt> caller) {
        return new PendingSubmit(request, caller);
    }

    void stop(Countdown time) {
        batcher.stop(time);
    }

    /** Returns the requests to try again. */
    private List<PendingSubmit> commit(List<PendingSubmit> batch) {
        // The list is changed in place. If an adapter throws, the batcher tries it again, without what was refused.
        batch.removeIf(this::dismiss);
        if (batch.isEmpty()) {
            return batch;
        }
        // The refusals go out now, and do not wait for this commit.
        DeferredWakeups.release();
        long start = System.nanoTime();
        List<SubmitResult> results = operations
                .ledger()
                .add(batch.stream().map(submit -> submit.submission).toList());
        long nanos = System.nanoTime() - start;
        List<PendingSubmit> again = new ArrayList<>();
        String failure = null;
        for (int i = 0; i < batch.size(); i++) {
            PendingSubmit submit = batch.get(i);
            if (results.get(i) instanceof SubmitResult.Stored stored) {
                acknowledge(submit, stored.ids());
            } else if (results.get(i) instanceof SubmitResult.Refused refused) {
                submit.caller.refuse(Caller.Cause.REJECTED, refused.reason());
            } else if (results.get(i) instanceof SubmitResult.Postponed postponed) {
                submit.submission = postponed.retry();
                failure = postponed.reason();
                submit.failure = failure;
                again.add(submit);
            }
        }
        outage.tried(nanos, failure);
        if (again.isEmpty()) {
            meters.committed("injector", nanos);
        }
        return again;
    }

    /** Ends a request that is not to be tried again, and returns whether it did. */
    private boolean dismiss(PendingSubmit submit) {
        String cause = submit.failure != null ? submit.failure : outage.cause();
        return submit.caller.endIfAbandoned()
                || (cause != null && !outage.hasTimeForTry(submit.patience) && submit.giveUp(cause));
    }

    private void acknowledge(PendingSubmit submit, List<String> ids) {
        meters.accepted(ids.size());
        Receipt receipt = operations.receipt(submit.request, ids);
        for (Receipt.Warning warning : receipt.warnings()) {
            requestLog.add("Accepted task " + ids.get(warning.index()), warning.text());
        }
        if (Logger.isDebugEnabled()) {
            for (int i = 0; i < ids.size(); i++) {
                NewTask task = submit.request.tasks().get(i);
                TaskLog.about(ids.get(i), task.task().function())
                        .debug(
                                "Accepted task {} for {}, due {}",
                                ids.get(i),
                                task.task().function(),
                                Dates.format(task.due()));
            }
        }
        submit.caller.answer(receipt);
    }
}
