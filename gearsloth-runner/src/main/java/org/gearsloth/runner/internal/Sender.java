package org.gearsloth.runner.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.DeliveryRoute;
import org.gearsloth.engine.delivery.DeliveryRoute.Ending;
import org.gearsloth.engine.delivery.InFlightLimits;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Sends claimed tasks to their controllers, keeps the {@link InFlightLimits} up to date, and gives back what none took. */
final class Sender {
    private static final int MAX_UNCONFIRMED = 4000;
    private static final long MAX_UNCONFIRMED_BYTES = 8 << 20;
    private static final long REFUSED_LEASE_MILLIS = 1000;
    private static final long WARNING_MILLIS = 60_000;
    private static final long REVIEW_MILLIS = 500;
    private static final int MAX_REVIEWS_HELD_UP = 3;

    /** A controller that has been silent for this long may hang, so its deliveries stop counting toward the limits. */
    private static final long SILENCE_MILLIS = 5 * Protocol.BEAT_MILLIS;

    /** A delivery to a built-in controller, until that controller ends it. */
    private final class OpenDelivery implements DeliveryRoute.Listener {
        final Ticket ticket;
        final String function;
        final String deliveries;
        final Server server;
        final InFlightLimits.Slot slot;

        /** Whether a controller sends a sign of life as soon as it has the delivery, and not only after a second. */
        final boolean isAcknowledged;

        volatile DeliveryRoute.@Nullable Handle handle;
        volatile long heardAt = services.ticker().millis();
        volatile boolean heard;
        boolean recalled;
        int reviewsHeldUp;

        OpenDelivery(Dispatch dispatch, String deliveries, Server server) {
            this.deliveries = deliveries;
            this.server = server;
            ticket = dispatch.ticket();
            function = dispatch.function();
            isAcknowledged = dispatch.reportsStart();
            slot = limits.open(function, dispatch.task().options().priority(), dispatch.size());
        }

        @Override
        public void heard(boolean started) {
            heard = true;
            heardAt = services.ticker().millis();
            if (started && slot.start()) {
                roomOpened.accept(function);
            }
        }

        @Override
        public void ended(Ending ending) {
            slot.close(ending);
            open.remove(this);
            roomOpened.accept(function);
        }
    }

    /** How this batch's deliveries reach one built-in controller, and the function on which it takes them. */
    private record Destination(DeliveryRoute route, String deliveries) {}

    private final Services services;
    private final ControllerRoutes routes;
    private final InFlightLimits limits;
    private final Consumer<String> roomOpened;
    private final Set<OpenDelivery> open = Collections.synchronizedSet(new LinkedHashSet<>());
    private final List<Report> refunds = new ArrayList<>();
    private long nextWarning = Long.MIN_VALUE;
    private long nextReview = Long.MIN_VALUE;
    private int unconfirmed;
    private long unconfirmedBytes;

    /** {@code roomOpened} hears, on any thread, of each function that may be able to send more. */
    Sender(Services services, ControllerRoutes routes, InFlightLimits limits, Consumer<String> roomOpened) {
        this.services = services;
        this.routes = routes;
        this.limits = limits;
        this.roomOpened = roomOpened;
    }

    /** Whether another batch may be claimed. */
    synchronized boolean hasRoom() {
        return unconfirmed < MAX_UNCONFIRMED && unconfirmedBytes < MAX_UNCONFIRMED_BYTES;
    }

    synchronized boolean isIdle() {
        return unconfirmed == 0 && refunds.isEmpty();
    }

    void send(List<Dispatch> batch) {
        Map<String, Destination> destinations = new HashMap<>();
        Function<String, Destination> find = controller ->
                new Destination(services.transport().toController(controller), Protocol.deliveries(controller));
        DeferredWakeups.around(() -> batch.forEach(dispatch -> {
            String controller = routes.controllerOf(dispatch.task());
            count(dispatch, controller);
            if (dispatch.token().isEmpty()) {
                sendUnderLease(dispatch, controller);
            } else {
                sendToBuiltIn(dispatch, destinations.computeIfAbsent(controller, find));
            }
        }));
    }

    /** Refunds the deliveries that were not made, and now and then looks over the open ones. */
    void tend(StoreLedger ledger) {
        giveBack(ledger);
        long now = services.ticker().millis();
        if (now >= nextReview) {
            nextReview = now + REVIEW_MILLIS;
            limits.tidy();
            Map<String, Boolean> drained = new HashMap<>();
            for (OpenDelivery delivery : openNow()) {
                review(delivery, now);
                passOverIfHeldUp(delivery, name -> drained.computeIfAbsent(name, services.directory()::isDrained));
            }
        }
    }

    /** Takes back the jobs that no controller has, which a job server would drop when this process ends. */
    void recall() {
        for (OpenDelivery delivery : openNow()) {
            if (!delivery.heard && !delivery.recalled) {
                delivery.recalled = true;
                withdraw(delivery);
            }
        }
    }

    private List<OpenDelivery> openNow() {
        synchronized (open) {
            return List.copyOf(open);
        }
    }

    private void review(OpenDelivery delivery, long now) {
        DeliveryRoute.Handle handle = delivery.handle;
        if (handle == null || now - delivery.heardAt < REVIEW_MILLIS) {
            return;
        }
        if (!services.directory().isServedOn(delivery.deliveries, delivery.server)) {
            withdraw(delivery);
        } else if (now - delivery.heardAt > SILENCE_MILLIS) {
            // The audit looks after it from here.
            handle.forgetIfTaken();
        }
    }

    /**
     * A delivery that has not started, and yet is in no queue, is held up by a job server or a controller that hangs. It
     * must not keep the function's other tasks from the workers.
     */
    private void passOverIfHeldUp(OpenDelivery delivery, Predicate<String> drained) {
        boolean heldUp =
                delivery.slot.isQueued() && drained.test(delivery.function) && drained.test(delivery.deliveries);
        delivery.reviewsHeldUp = heldUp ? delivery.reviewsHeldUp + 1 : 0;
        if (delivery.reviewsHeldUp == MAX_REVIEWS_HELD_UP) {
            delivery.slot.leaveQueue();
            roomOpened.accept(delivery.function);
        }
    }

    private void withdraw(OpenDelivery delivery) {
        DeliveryRoute.Handle handle = delivery.handle;
        if (handle != null) {
            begin(0);
            handle.withdraw().whenComplete((withdrawn, failure) -> {
                // Otherwise a controller that has died may have had it, and have called its worker.
                Kind kind = delivery.isAcknowledged && !delivery.heard ? Kind.RETURNED : Kind.LOST;
                end(0, failure == null && withdrawn ? delivery.ticket.news(kind, 0) : null);
            });
        }
    }

    private void giveBack(StoreLedger ledger) {
        List<Report> reports;
        synchronized (this) {
            reports = List.copyOf(refunds);
        }
        if (!reports.isEmpty()) {
            try {
                ledger.apply(reports);
            } catch (StoreException e) {
                // A second refund could undo another runner's delivery. At worst, these tasks wait out their leases.
                if (e.kind() != StoreException.Kind.IN_DOUBT) {
                    throw e;
                }
            }
            synchronized (this) {
                refunds.subList(0, reports.size()).clear();
            }
        }
    }

    private void count(Dispatch dispatch, String controller) {
        if (dispatch.isFirst()) {
            services.meters()
                    .late(Math.max(
                            0, services.clock().millis() - dispatch.before().place()));
        }
        if (!dispatch.isRepeat()) {
            services.meters().sent();
        }
        TaskLog.about(dispatch.id(), dispatch.function()).debug("Sending task {} to {}", dispatch.id(), controller);
    }

    private void sendUnderLease(Dispatch dispatch, String controller) {
        Ticket ticket = dispatch.ticket();
        if (!dispatch.isFirst() && dispatch.wasQueued()) {
            routes.offered(dispatch.function());
        }
        int size = dispatch.size();
        begin(size);
        Order order = Order.background(
                controller,
                dispatch.toJson(controller),
                ticket.id(),
                dispatch.task().options().priority());
        services.directory().route(controller, server -> {
            if (server == null) {
                end(size, ticket.news(Kind.RETURNED, 1));
                return;
            }
            CompletableFuture<?> sent = dispatch.isFirst()
                    ? server.submit(order).handle()
                    : new Redelivery(services, controller, order).to(server);
            sent.whenComplete((handle, failure) -> confirm(ticket, size, failure));
        });
    }

    private void sendToBuiltIn(Dispatch dispatch, Destination destination) {
        Server server = services.directory().choose(destination.deliveries);
        int size = dispatch.size();
        begin(size);
        if (server == null) {
            end(size, dispatch.ticket().news(Kind.RETURNED, 0));
            return;
        }
        OpenDelivery delivery = new OpenDelivery(dispatch, destination.deliveries, server);
        open.add(delivery);
        DeliveryRoute.Handle handle = destination.route.send(dispatch, server, delivery);
        delivery.handle = handle;
        handle.accepted().whenComplete((accepted, failure) -> confirm(delivery.ticket, size, failure));
    }

    private void confirm(Ticket ticket, int size, @Nullable Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        boolean leased = ticket.token().isEmpty();
        if (cause == null) {
            end(size, null);
        } else if (cause instanceof GearmanException.ServerError) {
            warn(ticket, cause);
            // With no delay the task keeps its place in its queue, and the limits hold its function back for a moment.
            end(size, ticket.news(Kind.RETURNED, leased ? REFUSED_LEASE_MILLIS : 0));
        } else {
            // The job may exist. For a built-in controller's delivery, the audit finds that out.
            end(size, leased ? ticket.news(Kind.LOST, 0) : null);
        }
    }

    private synchronized void warn(Ticket ticket, Throwable cause) {
        if (services.ticker().millis() >= nextWarning) {
            nextWarning = services.ticker().millis() + WARNING_MILLIS;
            TaskLog.about(ticket.id(), null).warn("Task {} will be sent again. {}", ticket.id(), cause.getMessage());
        }
    }

    private synchronized void begin(int bytes) {
        unconfirmed++;
        unconfirmedBytes += bytes;
    }

    private synchronized void end(int bytes, @Nullable Report refund) {
        unconfirmed--;
        unconfirmedBytes -= bytes;
        if (refund != null) {
            refunds.add(refund);
        }
    }
}
