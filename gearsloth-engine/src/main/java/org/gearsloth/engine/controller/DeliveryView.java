package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.Task;
import org.jspecify.annotations.Nullable;

/** A delivery as its {@link Controller} sees it, from any thread. */
final class DeliveryView implements Delivery {
    private final ActiveDeliveries all;
    private final ActiveDelivery delivery;
    private final Envelope envelope;
    private @Nullable CompletableFuture<Payload> last;

    DeliveryView(ActiveDeliveries all, ActiveDelivery delivery, Envelope envelope) {
        this.all = all;
        this.delivery = delivery;
        this.envelope = envelope;
    }

    @Override
    public Task task() {
        return Task.parse(envelope.task().get());
    }

    @Override
    public CompletableFuture<Payload> call() {
        CompletableFuture<Payload> next = new CompletableFuture<>();
        synchronized (this) {
            if (last != null && !last.isDone()) {
                throw new IllegalStateException("A call of this task is under way");
            }
            last = next;
        }
        all.serial().execute(() -> delivery.callWorker(next));
        return next;
    }

    @Override
    public CompletableFuture<Payload> call(String function, byte[] payload) {
        WorkerDirectory directory = all.services().directory();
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
