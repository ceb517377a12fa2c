package org.gearsloth.injector.internal;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.tinylog.Logger;

/** Serves cancel and reschedule. */
final class TaskCommands {
    private static final int OPEN_JOBS = 8;
    private static final Duration PATIENCE = Duration.ofSeconds(9);
    private static final long RETRY_NANOS = 200_000_000;
    private static final Set<String> FIELDS = Set.of("id", "key", "at", "after");

    private final Context context;

    TaskCommands(Context context) {
        this.context = context;
    }

    void serve() {
        Ledger ledger = context.ledger();
        serve(Functions.CANCEL, request -> ledger::cancel);
        serve(Functions.RESCHEDULE, request -> {
            if (request.get("at") == null && request.get("after") == null) {
                throw new BadInputException("The request needs \"at\" or \"after\"");
            }
            long due = request.time(context.clock().millis(), context.clock().getZone());
            return task -> ledger.reschedule(task, due);
        });
    }

    /** {@code plan} reads a request once, and gives the action, which may be tried several times. */
    private void serve(String function, Function<Fields, Function<TaskRef, Optional<Status.Live>>> plan) {
        context.serve(function, context.limits(OPEN_JOBS), job -> {
            Fields request = Fields.of(Json.parse(job.payload().bytes()), FIELDS);
            answer(job, TaskRef.byIdOrKey(request), plan.apply(request));
        });
    }

    /** The history may know a task that is not there to change. */
    private Status gone(TaskRef task) {
        Status status = context.ledger().status(List.of(task), Workers.UNKNOWN).get(0);
        return status instanceof Status.Past ? status : new Status.Unknown(task);
    }

    private void answer(WorkerJob job, TaskRef task, Function<TaskRef, Optional<Status.Live>> action) {
        for (Countdown patience = Countdown.of(PATIENCE); ; LockSupport.parkNanos(RETRY_NANOS)) {
            long start = System.nanoTime();
            try {
                job.complete(action.apply(task)
                        .map(Status::toJson)
                        .orElseGet(() -> gone(task).toJson())
                        .toBytes());
                Logger.debug("Served {} for {}", job.function(), task);
                return;
            } catch (StoreException e) {
                if (e.kind() == StoreException.Kind.REJECTED
                        || patience.nanosLeft() < System.nanoTime() - start
                        || Thread.currentThread().isInterrupted()) {
                    context.refuse(job, String.valueOf(e.getMessage()));
                    return;
                }
            }
        }
    }
}
