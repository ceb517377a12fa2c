package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.controller.call.CallTracker;
import org.gearsloth.engine.controller.call.WorkerCall;
import org.gearsloth.engine.controller.outcome.OutcomeCounter;
import org.gearsloth.engine.controller.outcome.Reporter;
import org.gearsloth.engine.delivery.ReceivedDelivery;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.task.internal.TaskFields;

/** The deliveries that one controller holds. Every method is a step of the controller. */
final class ActiveDeliveries {
    /** Most tasks end sooner than this, and an audit first asks for a delivery some time after it. */
    private static final long FINDABLE_MILLIS = 600;

    /** How often an ejector is asked which deliveries are recalled, and how old one must be to be asked about. */
    private static final long RECALL_CHECK_MILLIS = 400;

    private static final long RECALL_AGE_MILLIS = 200;

    final Services services;
    final SerialExecutor serial;
    final CallTracker calls;
    final OutcomeCounter outcomes;
    final Reporter reporter;
    final OverdueCalls overdue = new OverdueCalls();
    private final Controller controller;
    private final FunctionShares shares;

    /** Each delivery with the task that it was counted in with, oldest first. */
    private final Map<ActiveDelivery, TaskFields> held = new LinkedHashMap<>();

    private final Map<String, ActiveDelivery> latestByTask = new HashMap<>();
    private long nextRecallCheck = Long.MIN_VALUE;
    private boolean stopping;

    ActiveDeliveries(
            Services services,
            SerialExecutor serial,
            Controller controller,
            CallTracker calls,
            OutcomeCounter outcomes) {
        this.services = services;
        this.serial = serial;
        this.controller = controller;
        this.calls = calls;
        this.outcomes = outcomes;
        reporter = new Reporter(services, serial);
        shares = new FunctionShares(services.transport().deliveryLimits());
    }

    boolean isEmpty() {
        return held.isEmpty() && reporter.isIdle();
    }

    /** How many of them workers have, with no other controller listening. */
    int running() {
        return (int) held.keySet().stream().filter(ActiveDelivery::isRunning).count();
    }

    List<WorkerCall> calls() {
        return held.keySet().stream()
                .map(ActiveDelivery::call)
                .filter(Objects::nonNull)
                .toList();
    }

    void receive(ReceivedDelivery received) {
        ActiveDelivery earlier = latestByTask.get(received.ticket().id());
        if (earlier != null && earlier.absorb(received)) {
            return;
        }
        ActiveDelivery delivery = new ActiveDelivery(this, received);
        held.put(delivery, received.task());
        latestByTask.put(received.ticket().id(), delivery);
        boolean fits = shares.add(received.task()) && !reporter.isFull();
        if ((fits && !stopping) || !received.envelope().call().isEmpty()) {
            delivery.start(controller);
        } else {
            delivery.giveBack(!fits);
        }
    }

    void remove(ActiveDelivery delivery) {
        TaskFields task = held.remove(delivery);
        if (task != null) {
            shares.remove(task);
            latestByTask.remove(delivery.received().ticket().id(), delivery);
        }
    }

    /** Does what the passing of time calls for. */
    void sweep() {
        List<ActiveDelivery> deliveries = List.copyOf(held.keySet());
        for (ActiveDelivery delivery : deliveries) {
            delivery.sweep();
            if (delivery.age() >= FINDABLE_MILLIS) {
                delivery.received().makeFindable();
            }
        }
        List<ActiveDelivery> surplus = reporter.isFull()
                ? deliveries.stream().filter(delivery -> !delivery.isRunning()).toList()
                : shares.surplus(deliveries, delivery -> delivery.received().task(), this::isUnserved);
        surplus.forEach(delivery -> delivery.recall(true));
        reporter.sweep();
        if (services.ticker().millis() >= nextRecallCheck) {
            nextRecallCheck = services.ticker().millis() + RECALL_CHECK_MILLIS;
            checkForRecalls(deliveries);
        }
    }

    /** Returns whether every runner's audit can find all of them yet. */
    boolean makeFindable() {
        return List.copyOf(held.keySet()).stream()
                        .filter(delivery -> !delivery.received().makeFindable())
                        .count()
                == 0;
    }

    /** Gives back what no worker has started, and whatever comes from now on. */
    void stop() {
        stopping = true;
        List.copyOf(held.keySet()).forEach(delivery -> delivery.recall(false));
    }

    /** Passes the rest on to the next controller. */
    void handOver() {
        String function = Controllers.function(controller.name());
        List.copyOf(held.keySet()).forEach(delivery -> delivery.handOver(function));
    }

    private boolean isUnserved(ActiveDelivery delivery) {
        return delivery.isActive()
                && !delivery.isRunning()
                && !services.directory().isServed(delivery.received().task().functionName());
    }

    private void checkForRecalls(List<ActiveDelivery> deliveries) {
        Map<Ticket, ActiveDelivery> asked = new LinkedHashMap<>();
        deliveries.stream()
                .filter(delivery -> delivery.isActive() && delivery.age() >= RECALL_AGE_MILLIS)
                .forEach(delivery -> asked.put(delivery.received().ticket(), delivery));
        if (!asked.isEmpty()) {
            reporter.check(List.copyOf(asked.keySet()), ticket -> {
                ActiveDelivery delivery = requireNonNull(asked.get(ticket));
                if (delivery.received().ticket().equals(ticket)) {
                    delivery.recall(false);
                }
            });
        }
    }
}
