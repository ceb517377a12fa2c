package org.gearsloth.injector.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Doorbell;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.tinylog.Logger;

/**
 * Serves {@code delayedJobStatus}. Requests are read in batches, and those that wait for a task's end hold no thread:
 * all their tasks are looked up together, a few times a second.
 */
final class Statuses {
    private static final int OPEN_JOBS = 32_768;
    private static final long LONGEST_WAIT_MILLIS = 60_000;
    private static final Duration PATIENCE = Duration.ofSeconds(9);
    private static final Duration DIRECTORY_PATIENCE = Duration.ofMillis(200);
    private static final long DIRECTORY_AGE_MILLIS = 200;
    private static final long POLL_MILLIS = 50;
    private static final int REST_FACTOR = 4;
    private static final Set<String> FIELDS = Set.of("id", "key", "wait");

    /** @param patience how long a database that is down is waited for */
    private record Request(WorkerJob job, TaskRef task, Countdown waiting, Countdown patience) {}

    private final Context context;
    private final Batcher<Request> batcher = new Batcher<>(request -> 0, this::read);
    private final List<Request> waiters = new ArrayList<>();
    private final Doorbell doorbell = new Doorbell();

    Statuses(Context context) {
        this.context = context;
    }

    /** Requests that still wait at a stop go to the next injector when this process ends. */
    Role.Running serve() {
        batcher.start("status");
        Loop polling = Loop.start("waiters", this::poll);
        context.serve(Functions.STATUS, context.limits(OPEN_JOBS).inline(), job -> {
            Fields request = Fields.of(Json.parse(job.payload().bytes()), FIELDS);
            Duration wait = Duration.ofMillis(Math.min(LONGEST_WAIT_MILLIS, request.nonNegativeMillis("wait")));
            batcher.add(new Request(
                    job, TaskRef.byIdOrKey(request), Countdown.of(wait), Countdown.of(wait.plus(PATIENCE))));
        });
        return time -> {
            batcher.stop(time);
            polling.stop(doorbell::ring, time);
        };
    }

    /** Returns the requests to try again. */
    private List<Request> read(List<Request> batch) {
        List<Status> statuses;
        try {
            statuses = context.ledger().status(batch.stream().map(Request::task).toList(), this::supply);
        } catch (StoreException e) {
            return failed(batch, e);
        }
        for (int i = 0; i < batch.size(); i++) {
            Request request = batch.get(i);
            if (statuses.get(i) instanceof Status.Live live && !live.phase().isOver() && !request.waiting.isOver()) {
                // By id from here on, since its key may pass to another task.
                await(new Request(request.job, new TaskRef.ById(live.row().id()), request.waiting, request.patience));
            } else {
                request.job.complete(statuses.get(i).toJson().toBytes());
                Logger.debug("Served {} for {}", request.job.function(), request.task);
            }
        }
        return List.of();
    }

    /** In a composite store, the requests for tasks of the members that are up can be answered alone. */
    private List<Request> failed(List<Request> batch, StoreException failure) {
        if (batch.size() > 1 && context.ledger().stores().size() > 1) {
            return batch.stream()
                    .flatMap(request -> read(List.of(request)).stream())
                    .toList();
        }
        List<Request> again = new ArrayList<>();
        for (Request request : batch) {
            if (request.patience.isOver() || failure.kind() == StoreException.Kind.REJECTED) {
                context.refuse(request.job, String.valueOf(failure.getMessage()));
            } else {
                again.add(request);
            }
        }
        return again;
    }

    private Workers.Supply supply(String function) {
        Services services = context.services();
        long fresh = services.ticker().millis() - DIRECTORY_AGE_MILLIS;
        for (Countdown time = Countdown.of(DIRECTORY_PATIENCE);
                !services.directory().isListedSince(fresh) && !time.isOver(); ) {
            services.directory().refresh(DIRECTORY_AGE_MILLIS);
            DeferredWakeups.release();
            LockSupport.parkNanos(MILLISECONDS.toNanos(1));
        }
        return services.directory().supply(function);
    }

    private void await(Request request) {
        synchronized (waiters) {
            waiters.add(request);
        }
        doorbell.ring();
    }

    /** Hands back to the reader the requests whose task is over, or whose time is. */
    private void poll() {
        List<Request> polled;
        synchronized (waiters) {
            polled = List.copyOf(waiters);
            waiters.clear();
        }
        long start = System.nanoTime();
        List<Request> left = new ArrayList<>();
        for (int from = 0; from < polled.size(); from += StoreLedger.BATCH_ROWS) {
            List<Request> batch = polled.subList(from, Math.min(polled.size(), from + StoreLedger.BATCH_ROWS));
            Set<String> open = open(batch);
            for (Request request : batch) {
                if (request.waiting.isOver() || !open.contains(id(request))) {
                    batcher.add(request);
                } else {
                    left.add(request);
                }
            }
        }
        synchronized (waiters) {
            waiters.addAll(left);
        }
        if (left.isEmpty()) {
            doorbell.await(Duration.ofMinutes(1));
        }
        LockSupport.parkNanos(Math.max(
                MILLISECONDS.toNanos(POLL_MILLIS), left.isEmpty() ? 0 : REST_FACTOR * (System.nanoTime() - start)));
    }

    private Set<String> open(List<Request> batch) {
        List<String> ids = batch.stream().map(Statuses::id).distinct().toList();
        Set<String> open = new HashSet<>();
        for (StoreLedger store : context.ledger().stores()) {
            try {
                // One that is known to be down would hold up the others' waiters.
                open.addAll(
                        store.outage().isPresent() && context.ledger().stores().size() > 1
                                ? List.of()
                                : store.unfinished(ids));
            } catch (StoreException e) {
                open.addAll(ids);
            }
        }
        return open;
    }

    private static String id(Request request) {
        return ((TaskRef.ById) request.task).id();
    }
}
