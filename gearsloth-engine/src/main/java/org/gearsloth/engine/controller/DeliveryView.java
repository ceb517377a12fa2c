package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.Task;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** A delivery as its {@link Controller} sees it, from any thread. */
final class DeliveryView implements Delivery {
    private final WorkerDirectory directory;
    private final Envelope envelope;
    private final Consumer<CompletableFuture<Payload>> caller;
    private @Nullable CompletableFuture<Payload> last;

    private DeliveryView(WorkerDirectory directory, Envelope envelope, Consumer<CompletableFuture<Payload>> caller) {
        this.directory = directory;
        this.envelope = envelope;
        this.caller = caller;
    }

    /**
     * Has a controller carry a task out. Both callbacks are steps of {@code serial}.
     *
     * @param caller calls the task's worker, and completes the future that it is given
     * @param finished gets the controller's failure, or null for a success
     */
    static void control(
            Controller controller,
            WorkerDirectory directory,
            SerialExecutor serial,
            Envelope envelope,
            Consumer<CompletableFuture<Payload>> caller,
            Consumer<@Nullable Throwable> finished) {
        try {
            Delivery view =
                    new DeliveryView(directory, envelope, answer -> serial.execute(() -> caller.accept(answer)));
            serial.when(controller.control(view), (any, failure) -> {
                // A plug-in that lacks a class fails its task. Any other error leaves the process in doubt.
                if (failure instanceof Error error && !(error instanceof LinkageError)) {
                    throw error;
                }
                finished.accept(failure);
            });
        } catch (RuntimeException | LinkageError e) {
            Logger.error(e, "The controller threw on a task");
            finished.accept(e);
        }
    }

    /** A controller's failure, as a task's error. */
    static String describe(Throwable failure) {
        String text = failure instanceof GearmanException ? String.valueOf(failure.getMessage()) : failure.toString();
        return text.substring(0, Math.min(text.length(), 2000));
    }

    @Override
    public Task task() {
        return Task.parse(envelope.task().get());
    }

    @Override
    public CompletableFuture<Payload> call() {
        CompletableFuture<Payload> answer = new CompletableFuture<>();
        synchronized (this) {
            if (last != null && !last.isDone()) {
                throw new IllegalStateException("A call of this task is under way");
            }
            last = answer;
        }
        caller.accept(answer);
        return answer;
    }

    @Override
    public CompletableFuture<Payload> call(String function, byte[] payload) {
        CompletableFuture<Server> routed = new CompletableFuture<>();
        directory.route(
                function,
                server -> routed.complete(
                        requireNonNullElse(server, directory.servers().get(0))));
        return routed.thenCompose(
                server -> server.submit(Server.Order.foreground(function, payload, "", Priority.NORMAL))
                        .result());
    }
}
