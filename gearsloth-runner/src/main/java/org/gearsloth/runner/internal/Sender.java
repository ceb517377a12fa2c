package org.gearsloth.runner.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.delivery.InFlightLimits;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.Shortcut;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Priority;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Sends claimed tasks to their controllers, keeps the windows up to date, and gives back what no controller took. */
final class Sender {
    private static final int MAX_UNCONFIRMED = 4000;
    private static final long MAX_UNCONFIRMED_BYTES = 8 << 20;
    private static final long REFUSED_DELAY_MILLIS = 1000;
    private static final long WARNING_MILLIS = 60_000;
    private static final long REVIEW_MILLIS = 500;
    private static final int MAX_REVIEWS_ASTRAY = 3;

    /** A controller that has been silent for this long may hang, and its deliveries no longer fill their windows. */
    private static final long SILENCE_MILLIS = 5 * Protocol.BEAT_MILLIS;

    /** How deliveries reach a built-in controller. */
    private record Way(String controller, String deliveries, Optional<Shortcut.Entrance> shortcut) {}

    /** A delivery to a built-in controller, for as long as its job is open. */
    private final class Watched implements Shortcut.Watcher {
        final Ticket ticket;
        final String function;
        final String controller;
        final Server server;
        final InFlightLimits.Slot slot;
        /** Null on the shortcut. */
        volatile @Nullable Submitted job;

        volatile long heardAt;
        volatile boolean heard;
        boolean recalled;
        int reviewsAstray;

        Watched(Ticket ticket, String function, String controller, Server server, InFlightLimits.Slot slot, long now) {
            this.ticket = ticket;
            this.function = function;
            this.controller = controller;
            this.server = server;
            this.slot = slot;
            heardAt = now;
        }

        @Override
        public void started() {
            if (slot.start()) {
                roomOpened.accept(function);
            }
        }

        @Override
        public void ended(boolean worked) {
            if (worked) {
                slot.start();
            }
            slot.close();
            watched.remove(this);
            roomOpened.accept(function);
        }
    }

    private final Services services;
    private final ControllerRoutes outlets;
    private final InFlightLimits windows;
    private final Consumer<String> roomOpened;
    private final Set<Watched> watched = Collections.synchronizedSet(new LinkedHashSet<>());
    private final List<Report> refunds = new ArrayList<>();
    private long nextWarning;
    private long nextReview;
    private int unconfirmed;
    private long unconfirmedBytes;

    Sender(Services services, ControllerRoutes outlets, InFlightLimits windows, Consumer<String> roomOpened) {
        this.services = services;
        this.outlets = outlets;
        this.windows = windows;
        this.roomOpened = roomOpened;
        nextWarning = services.ticker().millis();
        nextReview = nextWarning;
    }

    /** Whether another batch may be claimed. */
    synchronized boolean hasRoom() {
        return unconfirmed < MAX_UNCONFIRMED && unconfirmedBytes < MAX_UNCONFIRMED_BYTES;
    }

    synchronized boolean isIdle() {
        return unconfirmed == 0 && refunds.isEmpty();
    }

    void send(List<Dispatch> batch) {
        Map<String, Way> ways = new HashMap<>();
        Function<String, Way> find = name ->
                new Way(name, Protocol.deliveries(name), services.shortcut().to(name));
        DeferredWakeups.around(() -> batch.forEach(dispatch -> {
            String controller = outlets.controllerOf(dispatch.task());
            count(dispatch, controller);
            if (dispatch.token().isEmpty()) {
                lease(dispatch, controller);
            } else {
                watch(dispatch, ways.computeIfAbsent(controller, find));
            }
        }));
    }

    /** Refunds the deliveries that were not made, and now and then looks over the open ones. */
    void tend(StoreLedger ledger) {
        giveBack(ledger);
        long now = services.ticker().millis();
        if (now >= nextReview) {
            nextReview = now + REVIEW_MILLIS;
            windows.tidy();
            Map<String, Boolean> drained = new HashMap<>();
            for (Watched delivery : open()) {
                review(delivery, now);
                passOverIfAstray(delivery, name -> drained.computeIfAbsent(name, services.directory()::isDrained));
            }
        }
    }

    /** Takes back the jobs that no controller has, which a job server would drop when this process ends. */
    void recall() {
        for (Watched delivery : open()) {
            if (!delivery.heard && !delivery.recalled) {
                delivery.recalled = true;
                withdraw(delivery);
            }
        }
    }

    private List<Watched> open() {
        synchronized (watched) {
            return List.copyOf(watched);
        }
    }

    private void review(Watched delivery, long now) {
        Submitted job = delivery.job;
        if (job == null || now - delivery.heardAt < REVIEW_MILLIS) {
            return;
        }
        if (!services.directory().isServedOn(delivery.controller, delivery.server)) {
            withdraw(delivery);
        } else if (now - delivery.heardAt > SILENCE_MILLIS) {
            job.status().thenAccept(status -> {
                if (!status.queued()) {
                    // Its memory is let go too: the audit looks after it from here.
                    job.result().cancel(false);
                }
            });
        }
    }

    /**
     * One that has not started, and yet is in no queue, is held up by a server or a controller that hangs. It must not
     * keep the function's other tasks from the workers.
     */
    private void passOverIfAstray(Watched delivery, Predicate<String> drained) {
        boolean astray =
                delivery.slot.isQueued() && drained.test(delivery.function) && drained.test(delivery.controller);
        delivery.reviewsAstray = astray ? delivery.reviewsAstray + 1 : 0;
        if (delivery.reviewsAstray == MAX_REVIEWS_ASTRAY) {
            delivery.slot.leaveQueue();
            roomOpened.accept(delivery.function);
        }
    }

    private void withdraw(Watched delivery) {
        Submitted job = delivery.job;
        if (job != null) {
            begin(0);
            // One that has been heard of was with a controller that is gone, and a worker may have it.
            job.withdraw()
                    .whenComplete((withdrawn, failure) ->
                            end(0, failure == null && withdrawn ? delivery.ticket.news(Kind.LOST, 0) : null));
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
                // Refunding twice could undo another runner's delivery; at worst, these wait out their lease.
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
        Logger.debug("Sending task {} to {}", dispatch.id(), controller);
    }

    private void lease(Dispatch dispatch, String controller) {
        Ticket ticket = dispatch.ticket();
        if (!dispatch.isFirst() && dispatch.wasQueued()) {
            outlets.offered(dispatch.function());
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

    private void watch(Dispatch dispatch, Way way) {
        Ticket ticket = dispatch.ticket();
        String deliveries = way.deliveries;
        String function = dispatch.function();
        int size = dispatch.size();
        Server server = services.directory().choose(deliveries);
        if (server == null) {
            refund(ticket.news(Kind.RETURNED, 0));
            return;
        }
        Priority priority = dispatch.task().options().priority();
        Watched delivery = new Watched(
                ticket,
                function,
                deliveries,
                server,
                windows.open(function, priority, size),
                services.ticker().millis());
        watched.add(delivery);
        if (way.shortcut.isPresent()) {
            way.shortcut.get().take(dispatch, server, delivery);
            return;
        }
        begin(size);
        byte[] envelope = Envelope.of(dispatch, way.controller).toBytes();
        Submitted job = server.submit(
                new Order(deliveries.getBytes(UTF_8), envelope, ticket.unique(), priority, false, news -> {
                    delivery.heard = true;
                    delivery.heardAt = services.ticker().millis();
                    if (news == Protocol.STARTED) {
                        delivery.started();
                    }
                }));
        delivery.job = job;
        job.handle().whenComplete((handle, failure) -> confirm(ticket, size, failure));
        job.result().whenComplete((result, failure) -> delivery.ended(failure == null && result.bytes().length == 0));
    }

    private void confirm(Ticket ticket, int size, @Nullable Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause == null) {
            end(size, null);
        } else if (cause instanceof GearmanException.ServerError) {
            warn(ticket, cause);
            end(size, ticket.news(Kind.RETURNED, REFUSED_DELAY_MILLIS));
        } else {
            // The job may exist. The audit finds that out for a delivery with a token.
            end(size, ticket.token().isEmpty() ? ticket.news(Kind.LOST, 0) : null);
        }
    }

    private synchronized void warn(Ticket ticket, Throwable cause) {
        if (services.ticker().millis() >= nextWarning) {
            nextWarning = services.ticker().millis() + WARNING_MILLIS;
            Logger.warn("Task {} will be sent again. {}", ticket.id(), cause.getMessage());
        }
    }

    private synchronized void refund(Report report) {
        refunds.add(report);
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
