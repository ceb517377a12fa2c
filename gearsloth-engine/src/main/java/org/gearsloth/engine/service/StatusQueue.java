package org.gearsloth.engine.service;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.runtime.Batcher;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Stalls;
import org.gearsloth.engine.runtime.WakeSignal;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskRef;
import org.tinylog.Logger;

/**
 * Reads statuses in batches. A request that waits for its task's end holds no thread: one thread looks all such tasks
 * up together, up to 20 times a second.
 */
final class StatusQueue {
    private static final Duration PATIENCE = Duration.ofSeconds(9);
    private static final Duration IDLE = Duration.ofMinutes(1);
    private static final long POLL_NANOS = 50_000_000;
    /** The poller rests this many times as long as a round took, so that many waiters cannot fill the database. */
    private static final int REST_FACTOR = 4;

    private final class PendingLook extends PendingRequest<Status> {
        final Countdown waiting;
        TaskRef task;

        PendingLook(TaskRequest.Look request, Caller<Status> caller) {
            super(caller, request.waitTime().plus(PATIENCE));
            waiting = Countdown.of(request.waitTime());
            task = request.task();
        }

        @Override
        void enqueue() {
            batcher.add(this);
        }
    }

    private record Waiter(String id, PendingLook look) {}

    private final TaskOperations operations;
    private final Batcher<PendingLook> batcher = new Batcher<>(look -> 0, this::read);
    private final Queue<Waiter> newWaiters = new ConcurrentLinkedQueue<>();
    /** Only the poller uses this list. */
    private final List<Waiter> waiters = new ArrayList<>();

    private final WakeSignal wakeSignal = new WakeSignal();
    private final Loop poller;

    StatusQueue(TaskOperations operations, Stalls stalls) {
        this.operations = operations;
        batcher.start("status reader", stalls);
        poller = Loop.start("status poller", stalls, this::poll);
    }

    PendingRequest<Status> pending(TaskRequest.Look request, Caller<Status> caller) {
        return new PendingLook(request, caller);
    }

    /** The requests that still wait get no answer. */
    void stop(Countdown time) {
        batcher.stop(time);
        poller.stop(wakeSignal::ring, time);
    }

    /** Returns the requests to try again. */
    private List<PendingLook> read(List<PendingLook> batch) {
        List<Status> statuses;
        try {
            statuses = operations.status(batch.stream().map(look -> look.task).toList());
        } catch (StoreException e) {
            return failed(batch, e);
        }
        for (int i = 0; i < batch.size(); i++) {
            PendingLook look = batch.get(i);
            Optional<TaskRef.ById> unfinished = TaskOperations.unfinished(statuses.get(i));
            if (unfinished.isPresent() && !look.waiting.isOver()) {
                look.task = unfinished.get();
                newWaiters.add(new Waiter(unfinished.get().id(), look));
                wakeSignal.ring();
            } else {
                Logger.debug("Served the status of {}", look.task);
                look.caller.answer(statuses.get(i));
            }
        }
        return List.of();
    }

    private List<PendingLook> failed(List<PendingLook> batch, StoreException failure) {
        if (batch.size() > 1 && isComposite()) {
            // The tasks of the members that are up can still be read one by one.
            return batch.stream().flatMap(look -> read(List.of(look)).stream()).toList();
        }
        List<PendingLook> again = new ArrayList<>();
        for (PendingLook look : batch) {
            if (failure.kind() == StoreException.Kind.REJECTED) {
                look.caller.refuse(Caller.Cause.REJECTED, String.valueOf(failure.getMessage()));
            } else if (look.patience.isOver()) {
                look.giveUp(String.valueOf(failure.getMessage()));
            } else {
                again.add(look);
            }
        }
        return again;
    }

    /** Hands back to the reader each request whose task is over, or whose time is up. */
    private void poll() {
        for (Waiter waiter = newWaiters.poll(); waiter != null; waiter = newWaiters.poll()) {
            waiters.add(waiter);
        }
        waiters.removeIf(waiter -> waiter.look.caller.endIfAbandoned());
        long start = System.nanoTime();
        List<String> ids = waiters.stream().map(Waiter::id).distinct().toList();
        Set<String> unfinished = new HashSet<>();
        for (int from = 0; from < ids.size(); from += TaskTable.BATCH_ROWS) {
            unfinished.addAll(unfinished(ids.subList(from, Math.min(ids.size(), from + TaskTable.BATCH_ROWS))));
        }
        waiters.removeIf(waiter -> {
            boolean ready = waiter.look.waiting.isOver() || !unfinished.contains(waiter.id);
            if (ready) {
                waiter.look.enqueue();
            }
            return ready;
        });
        long rest = Math.max(POLL_NANOS, REST_FACTOR * (System.nanoTime() - start));
        if (waiters.isEmpty()) {
            wakeSignal.await(IDLE);
            rest = POLL_NANOS;
        }
        LockSupport.parkNanos(rest);
    }

    private List<String> unfinished(List<String> ids) {
        List<String> unfinished = new ArrayList<>();
        for (StoreLedger store : operations.ledger().stores()) {
            // Asking a member that is known to be down would hold up the waiters for the other members' tasks.
            if (!isComposite() || store.outage().isEmpty()) {
                try {
                    unfinished.addAll(store.unfinished(ids));
                } catch (StoreException e) {
                    return ids;
                }
            }
        }
        return unfinished;
    }

    private boolean isComposite() {
        return operations.ledger().stores().size() > 1;
    }
}
