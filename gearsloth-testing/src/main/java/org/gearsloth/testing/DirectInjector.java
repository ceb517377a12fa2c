package org.gearsloth.testing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.lang.reflect.Constructor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.client.Scheduler;
import org.gearsloth.client.internal.Exchange;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.service.Receipt;
import org.gearsloth.engine.service.RequestReader;
import org.gearsloth.engine.service.TaskOperations;
import org.gearsloth.engine.service.TaskRequest;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;

/** Carries a scheduler's requests to the service's operations, on the caller's thread and the test's clock. */
record DirectInjector(Installation installation) implements Exchange {
    static Scheduler scheduler(Installation installation) {
        try {
            Constructor<Scheduler> constructor =
                    Scheduler.class.getDeclaredConstructor(Exchange.class, Duration.class, Runnable.class);
            constructor.setAccessible(true);
            return constructor.newInstance(new DirectInjector(installation), Duration.ZERO, (Runnable) () -> {});
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("gearsloth-testing and gearsloth-common are of different versions", e);
        }
    }

    @Override
    public CompletableFuture<Answer> call(String function, byte[] request, Duration timeout) {
        synchronized (installation) {
            try {
                return CompletableFuture.completedFuture(answer(function, request));
            } catch (BadInputException e) {
                return CompletableFuture.failedFuture(e);
            } catch (StoreException e) {
                return CompletableFuture.failedFuture(new BadInputException(String.valueOf(e.getMessage())));
            }
        }
    }

    @Override
    public long nanoTime() {
        return MILLISECONDS.toNanos(installation.clock().millis());
    }

    private Answer answer(String function, byte[] request) {
        RequestReader reader = new RequestReader(installation.clock(), installation.randomness());
        return switch (function) {
            case Functions.SUBMIT -> answer(operations().submit(reader.submit(request)));
            case Functions.SUBMIT_MANY -> answer(operations().submit(reader.submitMany(request)));
            case Functions.CANCEL -> answer(operations().edit(reader.cancel(request)));
            case Functions.RESCHEDULE -> answer(operations().edit(reader.reschedule(request)));
            case Functions.STATUS -> answer(await(reader.status(request)));
            default -> throw new IllegalArgumentException("No injector serves " + function);
        };
    }

    private static Answer answer(Receipt receipt) {
        return new Answer(receipt.toResult(), receipt.messages());
    }

    private static Answer answer(Status status) {
        return new Answer(status.toJson().toBytes(), List.of());
    }

    /** Waiting moves the test's clock. */
    private Status await(TaskRequest.Look request) {
        Status status = status(request.task());
        TaskRef task = TaskOperations.unfinished(status).orElse(null);
        if (task == null || request.waitTime().isZero()) {
            return status;
        }
        installation.advance(
                request.waitTime().toMillis(), () -> status(task).phase().isOver());
        return status(task);
    }

    private Status status(TaskRef task) {
        return operations().status(List.of(task)).get(0);
    }

    private TaskOperations operations() {
        return new TaskOperations(installation.ledger(), installation.workers());
    }
}
