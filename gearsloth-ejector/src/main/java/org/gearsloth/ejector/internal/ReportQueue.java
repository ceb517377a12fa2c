package org.gearsloth.ejector.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.gearman.internal.DeferredWakeups;

/**
 * The reports that wait for the ejector's next commit. Any thread may add to it, and one thread takes its steps.
 *
 * <p>Reports gather for a moment between commits. Fewer commits leave more of the database to the injector and the
 * runner, but whatever waits for a report waits that much longer.
 */
final class ReportQueue {
    /** The time from the start of one commit to that of the next. */
    static final long GATHER_MILLIS = 20;

    /** The same while somebody waits for the reports and many of them are coming. A few are committed at once. */
    static final long SHORT_GATHER_MILLIS = 8;

    static final int MANY_REPORTS = 12;
    static final long RETRY_MILLIS = 100;
    static final long IDLE_MILLIS = 60_000;
    private static final long HURRY_MILLIS = 1000;

    /** A report counts for this many bytes besides its own, so that one limit bounds a batch's number and size. */
    private static final long REPORT_WEIGHT = 4096;

    /** Reports that came together, and the answer that their sender waits for. */
    private static final class Request {
        final CompletableFuture<byte[]> answer = new CompletableFuture<>();
        final boolean isAwaited;
        final long weight;
        List<Report> reports;

        Request(List<Report> reports, boolean isAwaited) {
            this.reports = reports;
            this.isAwaited = isAwaited;
            long sum = 0;
            for (Report report : reports) {
                sum += REPORT_WEIGHT + report.size();
            }
            weight = sum;
        }
    }

    private final UnaryOperator<List<Report>> ledger;
    private final Ticker ticker;
    private final Meters meters;
    private final Runnable wake;
    private final Set<Request> waiting = new LinkedHashSet<>();

    /** The requests whose database was down. They come after the new ones, so that they hold up no other database's. */
    private final Set<Request> retries = new LinkedHashSet<>();

    /** The one request that waits with each renewal of a lease. Only the thread of the steps uses it. */
    private final Map<List<Report>, Request> renewals = new HashMap<>();

    private long waitingWeight;
    private int waitingAwaited;
    private long nextRetry;
    private long lastCommitAt = Long.MIN_VALUE;
    private int lastCommitReports;
    private volatile long hurryUntil = Long.MIN_VALUE;

    /**
     * Makes an empty queue.
     *
     * @param ledger applies reports, and returns those whose database is down
     * @param wake asks for a step
     */
    ReportQueue(UnaryOperator<List<Report>> ledger, Ticker ticker, Meters meters, Runnable wake) {
        this.ledger = ledger;
        this.ticker = ticker;
        this.meters = meters;
        this.wake = wake;
    }

    /**
     * The answer comes once all the reports are committed. Cancelling it frees their memory at once, even while a commit
     * waits for a locked database.
     */
    CompletableFuture<byte[]> add(List<Report> reports, boolean awaited) {
        Request request = new Request(reports, awaited);
        request.answer.whenComplete((answer, cancelled) -> {
            if (cancelled != null) {
                forget(request);
            }
        });
        synchronized (this) {
            boolean first = waiting.isEmpty();
            enqueue(request);
            if (!first && !awaited && !isFull() && ticker.millis() >= hurryUntil) {
                return request.answer;
            }
        }
        DeferredWakeups.wake(wake);
        return request.answer;
    }

    /** Tasks wait for a limit's places, which reports may free, so for a while reports are treated as awaited. */
    void hurry() {
        hurryUntil = ticker.millis() + HURRY_MILLIS;
    }

    /** Commits one batch if that is due. Returns the milliseconds until the next step. */
    long step() {
        List<Request> batch = takeIfDue();
        if (!batch.isEmpty()) {
            DeferredWakeups.around(() -> commit(batch));
        }
        return pause();
    }

    private synchronized long pause() {
        long now = ticker.millis();
        long next = retries.isEmpty() ? now + IDLE_MILLIS : nextRetry;
        if (isFull()) {
            return 0;
        }
        if (!waiting.isEmpty()) {
            boolean awaited = waitingAwaited > 0 || now < hurryUntil;
            long gather = !awaited ? GATHER_MILLIS : lastCommitReports >= MANY_REPORTS ? SHORT_GATHER_MILLIS : 0;
            next = Math.min(next, lastCommitAt + gather);
        }
        return next <= now ? 0 : next - now;
    }

    private synchronized List<Request> takeIfDue() {
        List<Request> batch = new ArrayList<>();
        if (pause() > 0) {
            return batch;
        }
        if (!retries.isEmpty() && ticker.millis() >= nextRetry) {
            retries.forEach(this::enqueue);
            retries.clear();
        }
        for (long weight = 0; !waiting.isEmpty() && !Batcher.isFull(batch.size(), weight); ) {
            Request request = waiting.iterator().next();
            forget(request);
            batch.add(request);
            weight += request.weight;
        }
        return batch;
    }

    private void commit(List<Request> batch) {
        List<Report> reports = new ArrayList<>();
        batch.forEach(request -> reports.addAll(request.reports));
        lastCommitAt = ticker.millis();
        lastCommitReports = reports.size();
        long start = System.nanoTime();
        Set<Report> pending;
        try {
            pending = new HashSet<>(ledger.apply(reports));
        } catch (RuntimeException e) {
            batch.forEach(this::retry);
            throw e;
        }
        meters.committed("ejector", System.nanoTime() - start);
        renewals.values().removeIf(request -> request.answer.isDone());
        for (Request request : batch) {
            request.reports = pending.isEmpty()
                    ? List.of()
                    : request.reports.stream().filter(pending::contains).toList();
            if (request.reports.isEmpty() || isRepeatedRenewal(request)) {
                request.answer.complete(new byte[0]);
            } else {
                retry(request);
            }
        }
    }

    /**
     * Of equal renewals only one waits. Otherwise those for a composite's member that is down would in time take all of
     * the ejector's places, and shut out the other members' reports.
     */
    private boolean isRepeatedRenewal(Request request) {
        return request.reports.stream()
                        .allMatch(report -> report instanceof Report.News news && news.kind() == Kind.EXTENDED)
                && !request.equals(renewals.computeIfAbsent(request.reports, first -> request));
    }

    private synchronized void retry(Request request) {
        if (!request.answer.isDone()) {
            nextRetry = retries.isEmpty() ? ticker.millis() + RETRY_MILLIS : nextRetry;
            retries.add(request);
        }
    }

    private boolean isFull() {
        return Batcher.isFull(waiting.size(), waitingWeight);
    }

    private void enqueue(Request request) {
        waiting.add(request);
        waitingWeight += request.weight;
        waitingAwaited += request.isAwaited ? 1 : 0;
    }

    private synchronized void forget(Request request) {
        retries.remove(request);
        if (waiting.remove(request)) {
            waitingWeight -= request.weight;
            waitingAwaited -= request.isAwaited ? 1 : 0;
        }
    }
}
