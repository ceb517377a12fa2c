package org.gearsloth.engine.controller;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.StopStage;
import org.gearsloth.engine.runtime.WakeSignal;
import org.gearsloth.gearman.internal.DeferredWakeups;

/** Gives a {@link ControllerService} its thread. */
public final class ControllerRole implements Role {
    private final Controller controller;
    private final Runnable startStandIn;
    private final Consumer<ControllerService> serve;

    /** A controller that leaves no stand-in behind. */
    public ControllerRole(Controller controller) {
        this(controller, () -> {});
    }

    /** {@code startStandIn} runs during a stop that would leave running jobs with no controller to hear their results. */
    public ControllerRole(Controller controller, Runnable startStandIn) {
        this(controller, startStandIn, ControllerService::serve);
    }

    private ControllerRole(Controller controller, Runnable startStandIn, Consumer<ControllerService> serve) {
        this.controller = controller;
        this.startStandIn = startStandIn;
        this.serve = serve;
    }

    /** A controller that takes only what others hand over. {@code finished} runs on a thread of its own after that. */
    public static ControllerRole standIn(Controller controller, Runnable finished) {
        return new ControllerRole(
                controller, () -> {}, service -> service.serveAsStandIn(new Thread(finished, "stand-in")::start));
    }

    @Override
    public String name() {
        return "controller";
    }

    @Override
    public Running start(Context context) {
        WakeSignal signal = new WakeSignal();
        ControllerService service = new ControllerService(context.services(), controller, signal::ring);
        serve.accept(service);
        Running ticks = Loop.pausing("controller", context.stalls(), signal, () -> {
            long[] pause = new long[1];
            DeferredWakeups.around(() -> pause[0] = service.tick());
            // Each delivery raises the signal, and without this rest each would cost a tick.
            LockSupport.parkNanos(MILLISECONDS.toNanos(ControllerService.TICK_MILLIS));
            return pause[0] - ControllerService.TICK_MILLIS;
        });
        return time -> {
            // Starting a process takes too long for a step of the controller, so this thread does it.
            AtomicBoolean standInWanted = new AtomicBoolean();
            StopStage.run(
                    millisLeft -> {
                        boolean stopped = service.stop(millisLeft, () -> standInWanted.set(true));
                        if (standInWanted.getAndSet(false)) {
                            startStandIn.run();
                        }
                        return stopped;
                    },
                    time);
            ticks.stop(time);
        };
    }
}
