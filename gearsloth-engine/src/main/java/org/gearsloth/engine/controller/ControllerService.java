package org.gearsloth.engine.controller;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.controller.call.CallTracker;
import org.gearsloth.engine.controller.outcome.OutcomeCounter;
import org.gearsloth.engine.delivery.ReceivedDelivery;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.engine.runtime.Services;
import org.jspecify.annotations.Nullable;

/**
 * One built-in controller at work. It has no thread: its owner calls {@link #tick} and {@link #stop}. Everything else
 * happens in <em>steps</em>, which run one at a time on whichever thread brought the news. No method waits.
 */
public final class ControllerService {
    /** The shortest time between two ticks. */
    public static final long TICK_MILLIS = 10;

    private static final long SWEEP_MILLIS = 200;
    private static final long IDLE_MILLIS = 60_000;

    /** A stand-in ends once it has had nothing to do for this long. */
    private static final long STAND_IN_PATIENCE_MILLIS = 5000;

    private final Services services;
    private final Controller controller;
    private final String function;
    private final Runnable wake;
    private final SerialExecutor serial = new SerialExecutor();
    private final CallTracker calls;
    private final OutcomeCounter outcomes;
    private final ActiveDeliveries deliveries;
    private final List<DirectCall> directCalls = new ArrayList<>();
    private @Nullable ControllerStop stop;
    private long nextSweep = Long.MIN_VALUE;
    private long busyAt;
    private @Nullable Runnable standInFinished;
    private volatile long pauseMillis;
    private volatile boolean stopped;

    /** {@code wake} asks for the next tick to come soon. */
    public ControllerService(Services services, Controller controller, Runnable wake) {
        this.services = services;
        this.controller = controller;
        this.wake = wake;
        function = Controllers.function(controller.name());
        calls = new CallTracker(services, serial, function);
        outcomes = new OutcomeCounter(services.meters(), services.ticker());
        deliveries = new ActiveDeliveries(services, serial, controller, calls, outcomes);
    }

    /** Starts to serve all of the controller's functions. */
    public void serve() {
        services.transport().receiveHandovers(function, this::receive);
        services.transport().receiveDeliveries(function, this::receive);
        services.intake().serve(function, services.transport().deliveryLimits(), job -> {
            DirectCall call = new DirectCall(services, calls, outcomes, job);
            serial.execute(() -> {
                directCalls.add(call);
                call.start(controller, serial);
                if (stop != null) {
                    call.recall();
                }
            });
            wake.run();
        });
    }

    /** Takes only what other controllers hand over, and runs {@code finished} once all of that has ended. */
    public void serveAsStandIn(Runnable finished) {
        busyAt = services.ticker().millis();
        standInFinished = finished;
        services.transport().receiveHandovers(function, this::receive);
    }

    /** Does what is due, and returns the milliseconds until the next tick. */
    public long tick() {
        // If another thread is taking a step, this one runs later, and the tick after it must not be far off.
        pauseMillis = TICK_MILLIS;
        serial.execute(() -> {
            long now = services.ticker().millis();
            if (now >= nextSweep) {
                nextSweep = now + SWEEP_MILLIS;
                sweep(now);
            }
            long next = Math.min(calls.lookForStarts(), nextSweep - now);
            boolean idle = isEmpty() && !deliveries.reporter.hasCopies() && standInFinished == null;
            pauseMillis = idle ? IDLE_MILLIS : Math.max(TICK_MILLIS, next);
        });
        return pauseMillis;
    }

    /**
     * Takes the stop a step further, while the ticks go on. Returns whether it is complete.
     *
     * @param millisLeft until the stop must be over; the last call has 0
     * @param startStandIn runs if jobs would otherwise be left running with no controller to hear their results
     */
    public boolean stop(long millisLeft, Runnable startStandIn) {
        serial.execute(() -> {
            if (stop == null) {
                stop = new ControllerStop(services, function, deliveries, startStandIn);
                directCalls.forEach(DirectCall::recall);
            }
            stopped = stop.step(millisLeft);
        });
        return stopped;
    }

    private void receive(ReceivedDelivery delivery) {
        serial.execute(() -> deliveries.receive(delivery));
        wake.run();
    }

    private boolean isEmpty() {
        return deliveries.isEmpty() && directCalls.isEmpty();
    }

    private void sweep(long now) {
        services.directory().refresh(SWEEP_MILLIS / 2);
        deliveries.sweep();
        directCalls.removeIf(DirectCall::hasEnded);
        directCalls.forEach(DirectCall::sweep);
        outcomes.sweep();
        calls.lookForDrops(Stream.concat(
                        deliveries.calls().stream(),
                        directCalls.stream().map(DirectCall::call).filter(Objects::nonNull))
                .toList());
        Runnable finished = standInFinished;
        if (finished != null
                && !isEmpty()
                && services.directory().servers().stream().anyMatch(Server::isConnected)) {
            busyAt = now;
        } else if (finished != null && now - busyAt >= STAND_IN_PATIENCE_MILLIS) {
            // A handover may be on its way here right now. The future waits for that one too.
            standInFinished = null;
            services.transport().stopHandovers(function).whenComplete((drained, failure) -> finished.run());
        }
    }
}
