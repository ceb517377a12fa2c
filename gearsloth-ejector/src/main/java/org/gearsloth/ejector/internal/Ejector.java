package org.gearsloth.ejector.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.engine.flow.Protocol;
import org.gearsloth.engine.flow.ReportBatch;
import org.gearsloth.engine.ledger.Report;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.gearman.internal.Cork;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Functions;
import org.tinylog.Logger;

/** Applies what controllers report, tells them what is recalled, and keeps the history within its limits. */
public final class Ejector implements Role {
    private static final int OPEN_JOBS = 8192;

    /** Enough for all that a controller holds of a composite's member that is down, beside the other members'. */
    private static final int OPEN_REPORTS = 2 * Protocol.MAX_TASKS;

    private static final long MIN_REPORT_BYTES = 16 << 20;
    private static final long REPORT_WEIGHT = 4096;
    private static final long PRUNE_MILLIS = 1000;

    private record Request(WorkerJob job, List<Report> reports) {
        boolean isRenewal() {
            return reports.stream()
                    .allMatch(report -> report instanceof Report.News news && news.kind() == Report.Kind.EXTENDED);
        }

        /** A built-in controller goes on meanwhile. Another may eject one task at a time. */
        boolean mayBeAwaited() {
            return !job.function().equals(Functions.REPORT);
        }

        long weight() {
            return job.payload().bytes().length + REPORT_WEIGHT * reports.size();
        }
    }

    private record Question(WorkerJob job, ReportBatch batch) {}

    /** For {@link ServiceLoader}. */
    public Ejector() {}

    @Override
    public String name() {
        return "ejector";
    }

    @Override
    public Running start(Context context) {
        Map<List<Report>, Request> waitingRenewals = new HashMap<>();
        Pace pace = new Pace(context.services().ticker());
        context.ledger().stores().forEach(store -> store.watch(pace::heard));
        Batcher<Request> batcher =
                new Batcher<>(Request::weight, batch -> commit(context, batch, waitingRenewals, pace));
        batcher.start("ejector");
        // Apart, so that a recall does not wait for a commit.
        Batcher<Question> questions = new Batcher<>(question -> 0, batch -> answer(context, batch));
        questions.start("recall");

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
                        batcher.add(new Request(job, batch.reports()));
                    }
                });
        // A controller of 0.3 ejects with the whole task, as the runner has enlarged it.
        FunctionOptions options = context.limits(OPEN_JOBS)
                .maxPayloadBytes(context.maxDeliveryBytes())
                .inline();
        context.serve(
                Functions.DONE,
                options,
                job -> batcher.add(new Request(job, Updates.done(job.payload().bytes()))));
        context.serve(
                Functions.UPDATE,
                options,
                job -> batcher.add(new Request(job, Updates.update(job.payload().bytes()))));

        List<Running> pruners = context.ledger().stores().stream()
                .filter(store -> store.tuning().retention() != null)
                .map(store -> Loop.pausing("pruner", () -> store.prune() ? 1 : PRUNE_MILLIS))
                .toList();
        return time -> {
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

    /**
     * Returns the requests that must wait for a database. Of equal renewals only one waits, or those for a composite's
     * member that is down would in time take every place, and shut out the other members'.
     */
    private static List<Request> commit(
            Context context, List<Request> batch, Map<List<Report>, Request> waitingRenewals, Pace pace) {
        List<Report> reports = new ArrayList<>();
        batch.forEach(request -> reports.addAll(request.reports));
        long start = System.nanoTime();
        Set<Report> pending = new HashSet<>(context.ledger().apply(reports));
        context.meters().committed("ejector", System.nanoTime() - start);

        List<Request> waiting = new ArrayList<>();
        for (Request request : batch) {
            List<Report> left = pending.isEmpty()
                    ? List.of()
                    : request.reports.stream().filter(pending::contains).toList();
            Request rest = new Request(request.job, left);
            if (left.isEmpty()) {
                Logger.trace("Applied {}", request.reports);
                if (!waitingRenewals.isEmpty()) {
                    waitingRenewals.remove(request.reports, request);
                }
                request.job.complete();
            } else if (!rest.isRenewal()
                    || waitingRenewals.computeIfAbsent(left, first -> rest).equals(rest)) {
                waiting.add(rest);
            } else {
                request.job.complete();
            }
        }
        if (pace.restsAfter(reports.size(), batch.stream().anyMatch(Request::mayBeAwaited))) {
            Cork.release();
            LockSupport.parkNanos(start + Pace.PERIOD_NANOS - System.nanoTime());
        }
        return waiting;
    }
}
