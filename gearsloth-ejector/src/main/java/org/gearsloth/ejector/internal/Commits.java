package org.gearsloth.ejector.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.tinylog.Logger;

/** Commits batches of requests, and answers them. It is not for several threads. */
final class Commits {
    private final UnaryOperator<List<Report>> ledger;
    private final Meters meters;
    private final Pace pace;

    /**
     * Of equal renewals only one waits, or those for a composite's member that is down would in time take every place,
     * and shut out the other members'.
     */
    private final Map<List<Report>, Request> waitingRenewals = new HashMap<>();

    /** {@code ledger} applies reports, and returns those whose database is down. */
    Commits(UnaryOperator<List<Report>> ledger, Meters meters, Pace pace) {
        this.ledger = ledger;
        this.meters = meters;
        this.pace = pace;
    }

    /** Returns the requests that must wait for a database. */
    List<Request> commit(List<Request> batch) {
        // In place: should the ledger throw, the batch is tried again, and must not grow for as long as that lasts.
        if (batch.removeIf(Request::isGivenUp)) {
            waitingRenewals.values().removeIf(Request::isGivenUp);
        }
        if (batch.isEmpty()) {
            return batch;
        }
        List<Report> reports = new ArrayList<>();
        batch.forEach(request -> reports.addAll(request.reports()));
        long start = System.nanoTime();
        Set<Report> pending = new HashSet<>(ledger.apply(reports));
        meters.committed("ejector", System.nanoTime() - start);

        List<Request> waiting = new ArrayList<>();
        batch.forEach(request -> settle(request, pending, waiting));
        long period = pace.periodNanos(batch);
        if (period > 0) {
            DeferredWakeups.release();
            LockSupport.parkNanos(start + period - System.nanoTime());
        }
        return waiting;
    }

    private void settle(Request request, Set<Report> pending, List<Request> waiting) {
        List<Report> left = pending.isEmpty()
                ? List.of()
                : request.reports().stream().filter(pending::contains).toList();
        Request rest = request.with(left);
        if (left.isEmpty()) {
            Logger.trace("Applied {}", request.reports());
            if (!waitingRenewals.isEmpty()) {
                waitingRenewals.remove(request.reports(), request);
            }
            request.acknowledge();
        } else if (!rest.isRenewal()
                || waitingRenewals.computeIfAbsent(left, first -> rest).equals(rest)) {
            waiting.add(rest);
        } else {
            request.acknowledge();
        }
    }
}
