package org.gearsloth.injector.internal;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Serves the two submit functions. Each request is checked as it arrives, and committed with its neighbours. */
final class Submits {
    private static final int OPEN_JOBS = 4096;
    private static final int OPEN_BULK_JOBS = 8;
    private static final int MAX_BULK_TASKS = 10_000;
    /** Less than a request's patience, so that a new one is always tried. */
    private static final long LONGEST_TRY_NANOS = 9_000_000_000L;

    private final Context context;
    private final Requeues requeues;
    private final Batcher<Submit> batcher;
    private @Nullable String outage;
    /** The longest try of this outage. A request is refused when its patience would not last for another. */
    private long tryNanos;

    Submits(Context context) {
        this.context = context;
        requeues = new Requeues(context);
        // A row weighs more than its task, which keeps a batch of bulk requests short.
        batcher = new Batcher<>(
                submit -> submit.submission.bytes()
                        + 4096L * submit.submission.tasks().size(),
                this::commit);
    }

    void serve() {
        batcher.start("injector");
        context.serve(
                Functions.SUBMIT,
                context.limits(OPEN_JOBS).inline(),
                job -> batcher.add(
                        new Submit(job, List.of(entry(Json.parse(job.payload().bytes()))), false)));
        context.serve(
                Functions.SUBMIT_MANY,
                context.limits(OPEN_BULK_JOBS).inline(),
                job -> batcher.add(new Submit(job, entries(job.payload().bytes()), true)));
    }

    void stop(Countdown time) {
        batcher.stop(time);
    }

    private NewTask entry(Json task) {
        return NewTask.of(task, context.clock().millis(), context.clock().getZone());
    }

    private List<NewTask> entries(byte[] request) {
        Json array = Json.parse(request, Json.MAX_DEPTH + 1);
        if (array.kind() != Json.Kind.ARRAY) {
            throw new BadInputException("Expected a JSON array of tasks, not " + array.excerpt());
        }
        List<NewTask> entries = new ArrayList<>();
        array.forEachElement(task -> {
            if (entries.size() == MAX_BULK_TASKS) {
                throw new BadInputException("One request takes at most " + MAX_BULK_TASKS + " tasks");
            }
            try {
                entries.add(entry(task));
            } catch (BadInputException e) {
                throw new BadInputException("The task at index " + entries.size() + " is refused. " + e.getMessage());
            }
        });
        return entries;
    }

    /** Returns the requests to try again. */
    private List<Submit> commit(List<Submit> batch) {
        // In place: should an adapter throw, the batch is tried again, and must no longer hold what was refused.
        batch.removeIf(this::dismiss);
        if (batch.isEmpty()) {
            return batch;
        }
        // The refusals should not wait for this commit.
        DeferredWakeups.release();
        long start = System.nanoTime();
        List<SubmitResult> outcomes = context.ledger()
                .add(batch.stream().map(submit -> submit.submission).toList());
        long nanos = System.nanoTime() - start;
        tryNanos = outage == null ? nanos : Math.max(tryNanos, nanos);
        outage = null;
        List<Submit> postponed = new ArrayList<>();
        for (int i = 0; i < batch.size(); i++) {
            if (!settle(batch.get(i), outcomes.get(i))) {
                postponed.add(batch.get(i));
            }
        }
        if (postponed.isEmpty()) {
            context.meters().committed("injector", nanos);
        }
        return postponed;
    }

    /** Ends a request that is not to be tried again, and returns whether it did. */
    private boolean dismiss(Submit submit) {
        if (submit.job.isAbandoned()) {
            // The server has given it to another injector.
            submit.job.fail();
            return true;
        }
        String cause = submit.outage != null ? submit.outage : outage;
        if (cause == null
                || submit.mayBeStored()
                || submit.patience.nanosLeft() > Math.min(tryNanos, LONGEST_TRY_NANOS)) {
            return false;
        }
        if (!requeues.isFirstDelivery(submit)) {
            return false;
        }
        context.refuse(submit.job, "The task was not stored. " + cause);
        return true;
    }

    private boolean settle(Submit submit, SubmitResult outcome) {
        if (outcome instanceof SubmitResult.Stored stored) {
            context.meters().accepted(stored.ids().size());
            for (Warnings.Warning warning : Warnings.of(submit.submission.tasks(), stored.ids(), context.ledger())) {
                context.complaints().add("Accepted task " + stored.ids().get(warning.index()), warning.text());
                submit.warn(warning);
            }
            submit.acknowledge(stored.ids());
        } else if (outcome instanceof SubmitResult.Refused refused) {
            context.refuse(submit.job, refused.reason());
        } else if (outcome instanceof SubmitResult.Postponed postponed) {
            submit.submission = postponed.retry();
            submit.outage = postponed.reason();
            outage = submit.outage;
            return false;
        }
        return true;
    }
}
