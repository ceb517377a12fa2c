package org.gearsloth.ejector.internal;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.task.internal.Functions;
import org.jspecify.annotations.Nullable;

/**
 * Applies what controllers report, and tells them which deliveries are recalled. It has no threads: its owner takes the
 * two kinds of step apart, so that a recall does not wait for a commit.
 */
public final class EjectorService {
    private static final int OPEN_JOBS = 8192;

    private record Question(ReportBatch batch, CompletableFuture<byte[]> answer) {}

    private final Services services;
    private final Ledger ledger;
    private final ReportQueue reports;
    private final Runnable wakeRecalls;
    private final Queue<Question> questions = new ConcurrentLinkedQueue<>();
    private @Nullable CompletableFuture<?> allJobsEnded;

    /** Each of the two callbacks asks for a step of its kind. */
    public EjectorService(Services services, Ledger ledger, Runnable wakeCommits, Runnable wakeRecalls) {
        this.services = services;
        this.ledger = ledger;
        this.wakeRecalls = wakeRecalls;
        reports = new ReportQueue(ledger::apply, services.ticker(), services.meters(), wakeCommits);
    }

    public void serve() {
        ledger.stores()
                .forEach(store -> store.watch(wakeup -> {
                    if (wakeup.limited()) {
                        reports.hurry();
                    }
                }));
        services.transport().receiveReports(this::receive);
        serveStandalone(Functions.DONE, Updates::done);
        serveStandalone(Functions.UPDATE, Updates::update);
    }

    /** Commits a batch of reports if one is due. Returns the milliseconds until the next such step. */
    public long commitStep() {
        return reports.step();
    }

    /** Answers the questions about recalls. Returns the milliseconds until the next such step. */
    public long recallStep() {
        for (Question question = questions.poll(); question != null; question = questions.poll()) {
            try {
                question.answer.complete(question.batch.answer(ledger.recalled(question.batch.held())));
            } catch (RuntimeException e) {
                // No question is kept through an outage, since its controller asks again.
                for (Question each = question; each != null; each = questions.poll()) {
                    each.answer.completeExceptionally(e);
                }
                throw e;
            }
        }
        return ReportQueue.IDLE_MILLIS;
    }

    /** Takes no more jobs, while the steps go on. Returns whether the open ones have ended. */
    public boolean stop() {
        if (allJobsEnded == null) {
            allJobsEnded = CompletableFuture.allOf(
                    services.transport().stopReports(),
                    services.intake().stopServing(Functions.DONE),
                    services.intake().stopServing(Functions.UPDATE));
        }
        return allJobsEnded.isDone();
    }

    private CompletableFuture<byte[]> receive(ReportBatch batch) {
        if (!batch.reports().isEmpty()) {
            return reports.add(batch.reports(), batch.isAwaited());
        }
        Question question = new Question(batch, new CompletableFuture<>());
        questions.add(question);
        wakeRecalls.run();
        return question.answer;
    }

    /** A standalone controller may eject one task at a time, so its requests count as awaited. */
    private void serveStandalone(String function, Function<byte[], List<Report>> parser) {
        // A controller of 0.3 sends the whole task, as the runner has enlarged it.
        long bytes = services.transport().deliveryLimits().jobBytes();
        services.intake()
                .serve(
                        function,
                        new JobIntake.Limits(OPEN_JOBS, bytes, bytes),
                        job -> reports.add(parser.apply(job.payload()), true).thenAccept(job::complete));
    }
}
