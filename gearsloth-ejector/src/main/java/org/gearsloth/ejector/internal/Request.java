package org.gearsloth.ejector.internal;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.model.Report;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.Functions;

/**
 * Reports that came together, and the answer that their sender waits for.
 *
 * @param mayBeAwaited a built-in controller goes on meanwhile, but another may eject one task at a time
 */
record Request(List<Report> reports, CompletableFuture<Boolean> answer, boolean mayBeAwaited) {
    private static final long REPORT_WEIGHT = 4096;

    static Request of(WorkerJob job, List<Report> reports) {
        Request request =
                new Request(reports, new CompletableFuture<>(), !job.function().equals(Functions.REPORT));
        request.answer.thenRun(job::complete);
        return request;
    }

    /** From the controller in this process. */
    static Request local(List<Report> reports) {
        return new Request(reports, new CompletableFuture<>(), false);
    }

    /** What is left of it to apply. */
    Request with(List<Report> left) {
        return new Request(left, answer, mayBeAwaited);
    }

    void acknowledge() {
        answer.complete(true);
    }

    /** Its sender has left the reports with a job server instead. */
    boolean isGivenUp() {
        return answer.isCancelled();
    }

    boolean isRenewal() {
        return reports.stream()
                .allMatch(report -> report instanceof Report.News news && news.kind() == Report.Kind.EXTENDED);
    }

    long weight() {
        long weight = 0;
        for (Report report : reports) {
            weight += REPORT_WEIGHT + report.size();
        }
        return weight;
    }
}
