package org.gearsloth.runner.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.engine.controller.Controllers;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.InFlightLimits;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.engine.runtime.Stalls;

/** Gives each database a {@link Runner} and a {@link RunnerMaintenance}, and each of those a thread. */
public final class RunnerRole implements Role {
    private static final long DRAIN_PAUSE_NANOS = 2_000_000;

    /** For {@link ServiceLoader}. */
    public RunnerRole() {}

    @Override
    public String name() {
        return "runner";
    }

    @Override
    public Running start(Context context) {
        Services services = context.services();
        String controller = Controllers.defaultFunction(context.config());
        Set<String> builtIn = Controllers.builtInFunctions(context.config());
        InFlightLimits inFlight = new InFlightLimits(
                services.directory(), services.ticker(), Protocol.maxBytes(context.maxDeliveryBytes()));
        AtomicBoolean stopping = new AtomicBoolean();
        List<Running> loops = new ArrayList<>();
        for (StoreLedger ledger : context.ledger().stores()) {
            ControllerRoutes routes =
                    new ControllerRoutes(services.directory(), inFlight, services.ticker(), controller, builtIn);
            Alarm alarm = new Alarm(context.clock(), ledger.settings().earlyMillis());
            Runner runner = new Runner(services, ledger, routes, inFlight, alarm::ring);
            ledger.offerInserts(runner::admit);
            loops.add(claim(runner, alarm, stopping, context.stalls()));
            loops.add(Loop.pausing("runner's sweep", context.stalls(), runner::sweep));
            loops.add(Loop.pausing(
                    "runner's maintenance", context.stalls(), new RunnerMaintenance(services, ledger)::step));
        }
        return time -> {
            stopping.set(true);
            loops.forEach(loop -> loop.stop(time));
        };
    }

    private static Running claim(Runner runner, Alarm alarm, AtomicBoolean stopping, Stalls stalls) {
        CompletableFuture<Void> drained = new CompletableFuture<>();
        Loop loop = Loop.start("runner", stalls, () -> {
            if (!stopping.get()) {
                Runner.Pause pause = runner.step();
                alarm.sleep(pause.due(), MILLISECONDS.toNanos(pause.atMostMillis()));
            } else if (!runner.drain() || !drained.complete(null)) {
                LockSupport.parkNanos(DRAIN_PAUSE_NANOS);
            }
        });
        return time -> {
            alarm.ring(0);
            time.await(drained);
            loop.stop(() -> {}, time);
        };
    }
}
