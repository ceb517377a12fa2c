package org.gearsloth.engine.controller;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.WakeSignal;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.JobServer;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.jspecify.annotations.Nullable;

/** Serves one controller's functions, and gives its deliveries their ticks. */
public final class ControllerRole implements Role {
    private static final Duration MARKING_TIME = Duration.ofMillis(500);
    private static final Duration HANDOVER_TIME = Duration.ofSeconds(1);

    /** Before the end of a stop, so that a stand-in is connected by the handover. */
    private static final Duration STAND_IN_TIME = Duration.ofSeconds(4);

    private static final Duration STAND_IN_PATIENCE = Duration.ofSeconds(5);
    private static final Duration IDLE = Duration.ofMinutes(1);
    private static final long QUICK_TICK_MILLIS = 10;

    private final Controller controller;
    private final Runnable callStandIn;

    /** Set only in a stand-in, for when it has nothing left to do. */
    private final @Nullable Runnable finished;

    public ControllerRole(Controller controller) {
        this(controller, () -> {});
    }

    /** {@code callStandIn} runs during a stop that would leave running jobs with no controller to hear their ends. */
    public ControllerRole(Controller controller, Runnable callStandIn) {
        this(controller, callStandIn, null);
    }

    private ControllerRole(Controller controller, Runnable callStandIn, @Nullable Runnable finished) {
        this.controller = controller;
        this.callStandIn = callStandIn;
        this.finished = finished;
    }

    /** A controller that takes only what others hand over. */
    public static ControllerRole standIn(Controller controller, Runnable finished) {
        return new ControllerRole(controller, () -> {}, finished);
    }

    @Override
    public String name() {
        return "controller";
    }

    @Override
    public Running start(Context context) {
        ActiveDeliveries deliveries = new ActiveDeliveries(context.services(), controller);
        WakeSignal wakeSignal = new WakeSignal();
        Loop ticks = Loop.start("controller", context.stalls(), () -> {
            long[] pause = new long[1];
            DeferredWakeups.around(() -> pause[0] = deliveries.tick());
            LockSupport.parkNanos(MILLISECONDS.toNanos(QUICK_TICK_MILLIS));
            wakeSignal.await(deliveries.isIdle() ? IDLE : Duration.ofMillis(pause[0] - QUICK_TICK_MILLIS));
        });

        String function = Controllers.function(controller.name());
        Map<String, Consumer<Assignment>> receivers = new LinkedHashMap<>();
        receivers.put(Protocol.handovers(function), deliveries::receiveWatched);
        if (finished == null) {
            receivers.put(Protocol.deliveries(function), deliveries::receiveWatched);
            receivers.put(function, deliveries::receiveLeased);
            deliveries.openShortcut(wakeSignal::ring);
        } else {
            new Thread(() -> standBy(context, deliveries, finished), "stand-in").start();
        }
        receivers.forEach((name, receiver) -> context.serve(name, options(context), job -> {
            receiver.accept(context.serverOf(job).assignment(job));
            wakeSignal.ring();
        }));

        return time -> {
            await(deliveries.closeShortcut(), wakeSignal, Countdown.of(MARKING_TIME));
            CompletableFuture<Void> noneInherited = context.worker().unregister(Protocol.handovers(function));
            receivers.keySet().forEach(context.worker()::unregister);
            deliveries.stop();
            await(deliveries::isEmpty, wakeSignal, time.minus(STAND_IN_TIME));
            int successors = context.services().directory().workers(Protocol.handovers(function))
                    - (noneInherited.isDone() ? 0 : 1);
            if (deliveries.hasRunningCalls() && successors <= 0) {
                callStandIn.run();
            }
            await(deliveries::isEmpty, wakeSignal, time.minus(HANDOVER_TIME));
            boolean handing = deliveries.hasRunningCalls();
            deliveries.handOver();
            if (handing) {
                // A job that ends before its next controller has joined it is still heard here.
                time.minus(HANDOVER_TIME.dividedBy(2)).await(new CompletableFuture<>());
            }
            await(deliveries::isEmpty, wakeSignal, time);
            ticks.stop(wakeSignal::ring, time);
        };
    }

    private static FunctionOptions options(Context context) {
        return FunctionOptions.defaults()
                .inline()
                .concurrency(Protocol.MAX_TASKS)
                .maxPayloadBytes(context.maxDeliveryBytes())
                .maxHeldBytes(Protocol.maxBytes(context.maxDeliveryBytes()));
    }

    private static void standBy(Context context, ActiveDeliveries deliveries, Runnable finished) {
        for (Countdown patience = Countdown.of(STAND_IN_PATIENCE); !patience.isOver(); ) {
            LockSupport.parkNanos(MILLISECONDS.toNanos(ActiveDeliveries.SWEEP_MILLIS));
            if (!deliveries.isEmpty() && context.client().servers().stream().anyMatch(JobServer::isConnected)) {
                patience = Countdown.of(STAND_IN_PATIENCE);
            }
        }
        finished.run();
    }

    private static void await(BooleanSupplier condition, WakeSignal wakeSignal, Countdown time) {
        do {
            wakeSignal.ring();
            LockSupport.parkNanos(MILLISECONDS.toNanos(2 * QUICK_TICK_MILLIS));
        } while (!condition.getAsBoolean() && !time.isOver());
    }
}
