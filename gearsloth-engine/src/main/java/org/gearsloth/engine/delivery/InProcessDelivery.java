package org.gearsloth.engine.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.Priority;
import org.jspecify.annotations.Nullable;

/**
 * A delivery that a runner hands straight to the controller in its own process, which spares a quick task one job.
 *
 * <p>Audits look for deliveries in the job servers. So one that lasts gets a <em>placeholder</em>: a job with the
 * delivery's unique id and nothing in it, which the controller submits to itself and then keeps open.
 */
final class InProcessDelivery extends ReceivedDelivery implements DeliveryRoute.Handle {
    /** The payload of a placeholder. */
    private static final byte[] PLACEHOLDER = "marker".getBytes(UTF_8);

    private static final CompletableFuture<Boolean> NOT_WITHDRAWN = CompletableFuture.completedFuture(false);

    private final String controller;
    private final DeliveryRoute.Listener listener;
    private final Map<Ticket, InProcessDelivery> awaitingPlaceholders;
    private @Nullable Assignment placeholder;
    private volatile boolean submitting;
    private boolean listed;
    private boolean abandoned;
    private boolean ended;

    /** The delivery keeps itself in {@code awaitingPlaceholders} from when it needs one until it has one. */
    InProcessDelivery(
            Dispatch dispatch,
            String controller,
            Server server,
            DeliveryRoute.Listener listener,
            Map<Ticket, InProcessDelivery> awaitingPlaceholders) {
        super(dispatch.ticket(), Envelope.of(dispatch, controller), dispatch.task(), server);
        this.controller = controller;
        this.listener = listener;
        this.awaitingPlaceholders = awaitingPlaceholders;
    }

    static boolean isPlaceholder(Assignment job) {
        return Arrays.equals(job.payload(), PLACEHOLDER);
    }

    /** Returns whether it still wants the job. */
    synchronized boolean takePlaceholder(Assignment job) {
        boolean wanted = placeholder == null && !ended && !isAbandoned();
        if (wanted) {
            placeholder = job;
            stopAwaiting();
        }
        return wanted;
    }

    @Override
    public synchronized boolean makeFindable() {
        if (placeholder != null || ended || isAbandoned()) {
            stopAwaiting();
            return true;
        }
        listed = true;
        awaitingPlaceholders.put(ticket(), this);
        // A placeholder ends unused if the job server refuses it or another controller gets it. It is then sent again.
        if (!submitting) {
            submitting = true;
            server().submit(Server.Order.foreground(
                            Protocol.deliveries(controller), PLACEHOLDER, ticket().unique(), Priority.HIGH))
                    .result()
                    .whenComplete((result, failure) -> submitting = false);
        }
        return false;
    }

    @Override
    public synchronized boolean isAbandoned() {
        abandoned |= placeholder == null ? !server().isConnected() : placeholder.isAbandoned();
        return abandoned;
    }

    @Override
    public synchronized void sendSignOfLife(int beat, boolean started) {
        listener.heard(started);
        if (placeholder != null) {
            placeholder.sendStatus(beat, started ? Protocol.STARTED : 0);
        }
    }

    @Override
    public synchronized void end(DeliveryRoute.Ending ending) {
        if (!ended) {
            ended = true;
            stopAwaiting();
            if (placeholder != null) {
                placeholder.complete(new byte[0]);
            }
            listener.ended(ending);
        }
    }

    @Override
    public CompletableFuture<?> accepted() {
        return NOT_WITHDRAWN;
    }

    @Override
    public CompletableFuture<Boolean> withdraw() {
        return NOT_WITHDRAWN;
    }

    /** The controller of this process cannot go away by itself, so it will end the delivery. */
    @Override
    public void forgetIfTaken() {}

    private void stopAwaiting() {
        if (listed) {
            listed = false;
            awaitingPlaceholders.remove(ticket());
        }
    }
}
