package org.gearsloth.engine.service;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.input.BadInputException;
import org.tinylog.Logger;

/** Runs cancels and reschedules, a few at a time, and keeps trying them while the database is down. */
final class EditQueue {
    private static final int THREADS = 16;
    private static final Duration PATIENCE = Duration.ofSeconds(9);
    private static final long RETRY_NANOS = 200_000_000;

    private final TaskOperations operations;
    private final ThreadPoolExecutor threads = new ThreadPoolExecutor(
            THREADS,
            THREADS,
            10,
            SECONDS,
            new LinkedBlockingQueue<>(),
            work -> new Thread(work, "edits"),
            // An edit that arrives after the stop gets no answer, like any other request.
            new ThreadPoolExecutor.DiscardPolicy());

    EditQueue(TaskOperations operations) {
        this.operations = operations;
        threads.allowCoreThreadTimeOut(true);
    }

    PendingRequest<Status> pending(TaskRequest.Edit request, Caller<Status> caller) {
        return new PendingRequest<>(caller, PATIENCE) {
            @Override
            void enqueue() {
                threads.execute(() -> run(request, this));
            }
        };
    }

    void stop() {
        threads.shutdownNow();
    }

    private void run(TaskRequest.Edit request, PendingRequest<Status> pending) {
        // A refusal says that nothing has changed, so after a commit in doubt the edit is tried until it passes.
        boolean inDoubt = false;
        while (!threads.isShutdown() && !pending.caller.endIfAbandoned()) {
            long start = System.nanoTime();
            String failure;
            try {
                Status status = operations.edit(request);
                Logger.debug("Served {}", request);
                pending.caller.answer(status);
                return;
            } catch (BadInputException e) {
                pending.caller.refuse(Caller.Cause.REJECTED, String.valueOf(e.getMessage()));
                return;
            } catch (StoreException e) {
                failure = String.valueOf(e.getMessage());
                inDoubt |= e.kind() == StoreException.Kind.IN_DOUBT;
                if (e.kind() == StoreException.Kind.REJECTED) {
                    pending.caller.refuse(Caller.Cause.REJECTED, failure);
                    return;
                }
            } catch (RuntimeException e) {
                Logger.error(e, "The database adapter failed while it served {}", request);
                pending.giveUp(e.toString());
                return;
            }
            if (!inDoubt && pending.patience.nanosLeft() < System.nanoTime() - start) {
                pending.giveUp(failure);
                return;
            }
            LockSupport.parkNanos(RETRY_NANOS);
        }
    }
}
