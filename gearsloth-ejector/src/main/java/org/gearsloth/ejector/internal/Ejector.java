package org.gearsloth.ejector.internal;

import java.util.List;
import java.util.ServiceLoader;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Functions;

/** Applies what controllers report, tells them what is recalled, and keeps the history within its limits. */
public final class Ejector implements Role {
    private static final int OPEN_JOBS = 8192;

    /** Enough for all that a controller holds of a composite's member that is down, beside the other members'. */
    private static final int OPEN_REPORTS = 2 * Protocol.MAX_TASKS;

    private static final long MIN_REPORT_BYTES = 16 << 20;
    private static final long PRUNE_MILLIS = 1000;

    private record Question(WorkerJob job, ReportBatch batch) {}

    /** For {@link ServiceLoader}. */
    public Ejector() {}

    @Override
    public String name() {
        return "ejector";
    }

    @Override
    public Running start(Context context) {
        Pace pace = new Pace(context.services().ticker());
        context.ledger().stores().forEach(store -> store.watch(pace::heard));
        Commits commits = new Commits(context.ledger()::apply, context.meters(), pace);
        Batcher<Request> batcher = new Batcher<>(Request::weight, commits::commit);
        batcher.start("ejector", context.stalls());
        context.services().shortcut().openExit(reports -> {
            Request request = Request.local(reports);
            batcher.add(request);
            return request.answer();
        });
        // Apart, so that a recall does not wait for a commit.
        Batcher<Question> questions = new Batcher<>(question -> 0, batch -> answer(context, batch));
        questions.start("recall", context.stalls());

        long reportBytes = Math.max(MIN_REPORT_BYTES, context.maxDeliveryBytes());
        context.serve(
                Functions.REPORT,
                context.limits(OPEN_REPORTS)
                        .maxPayloadBytes(reportBytes)
                        .maxHeldBytes(reportBytes)
                        .inline(),
                job -> {
                    ReportBatch batch = ReportBatch.parse(job.payload().bytes());
                    if (batch.reports().isEmpty()) {
                        questions.add(new Question(job, batch));
                    } else {
                        batcher.add(Request.of(job, batch.reports()));
                    }
                });
        // A controller of 0.3 ejects with the whole task, as the runner has enlarged it.
        FunctionOptions options = context.limits(OPEN_JOBS)
                .maxPayloadBytes(context.maxDeliveryBytes())
                .inline();
        context.serve(
                Functions.DONE,
                options,
                job -> batcher.add(Request.of(job, Updates.done(job.payload().bytes()))));
        context.serve(
                Functions.UPDATE,
                options,
                job -> batcher.add(Request.of(job, Updates.update(job.payload().bytes()))));

        List<Running> pruners = context.ledger().stores().stream()
                .filter(store -> store.settings().retention() != null)
                .map(store -> Loop.pausing("pruner", context.stalls(), () -> store.prune() ? 1 : PRUNE_MILLIS))
                .toList();
        return time -> {
            context.services().shortcut().closeExit();
            context.stopServing(time, Functions.REPORT, Functions.DONE, Functions.UPDATE);
            batcher.stop(time);
            questions.stop(time);
            pruners.forEach(pruner -> pruner.stop(time));
        };
    }

    /** A question that cannot be answered is not kept, since its controller asks again. */
    private static List<Question> answer(Context context, List<Question> questions) {
        for (Question question : questions) {
            try {
                question.job.complete(question.batch.answer(context.ledger().recalled(question.batch.held())));
            } catch (StoreException e) {
                question.job.fail(String.valueOf(e.getMessage()));
            }
        }
        return List.of();
    }
}
