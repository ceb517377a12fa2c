package org.gearsloth.testing.internal;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.gearsloth.daemon.Controller;
import org.gearsloth.ejector.internal.EjectorService;
import org.gearsloth.engine.controller.ControllerService;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.InFlightLimits;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.Transport;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.engine.runtime.StopStage;
import org.gearsloth.runner.internal.Runner;
import org.gearsloth.runner.internal.RunnerMaintenance;
import org.gearsloth.store.StoreException;

/** The real roles in a simulated process. Events take the place of their threads, and keep the same times. */
public final class SimulatedDaemon {
    private static final String DEFAULT_CONTROLLER = "retryController";
    private static final long MAX_DELIVERY_BYTES = 16 << 20;
    private static final long RETRY_MILLIS = 200;
    private static final long IDLE_MILLIS = 60_000;

    /** How a role stops: the step that is repeated until it returns true, and the loops that end after that. */
    private record Stop(LongPredicate step, List<Steps> loops) {}

    private final SimulatedProcess process;
    private final SimulatedTime time;
    private final Services services;
    private final Map<StopStage, Stop> stops = new EnumMap<>(StopStage.class);
    private long signalledAt = -1;

    public SimulatedDaemon(SimulatedProcess process, Supplier<String> nonces) {
        this.process = process;
        time = process.time();
        WorkerDirectory directory = new WorkerDirectory(process.clients(), time);
        Transport transport = new Transport(directory, process, MAX_DELIVERY_BYTES);
        services = new Services(directory, process, transport, time.clock(), time, nonces, Meters.NONE);
    }

    public Services services() {
        return services;
    }

    public Runner startRunner(StoreLedger ledger) {
        InFlightLimits limits = new InFlightLimits(services.directory(), time, Protocol.maxBytes(MAX_DELIVERY_BYTES));
        ControllerRoutes routes = new ControllerRoutes(
                services.directory(),
                limits,
                time,
                DEFAULT_CONTROLLER,
                Set.of(DEFAULT_CONTROLLER, "passthroughController"));
        Steps claims = new Steps();
        Runner runner = new Runner(services, ledger, routes, limits, due -> claims.within(until(due, ledger)));
        claims.start(() -> {
            Runner.Pause pause = runner.step();
            return Math.min(pause.atMostMillis(), until(pause.due(), ledger));
        });
        Steps maintenance = new Steps();
        maintenance.start(new RunnerMaintenance(services, ledger)::step);
        LongPredicate drain = millisLeft -> {
            claims.stop();
            return runner.drain();
        };
        stops.put(StopStage.RUNNER, new Stop(drain, List.of(maintenance)));
        return runner;
    }

    /** Starts a controller that leaves no stand-in behind. */
    public void startController(Controller controller) {
        startController(controller, () -> {});
    }

    public void startController(Controller controller, Runnable startStandIn) {
        tick(controller, startStandIn).serve();
    }

    /** Starts a controller that ends its process once the jobs that were handed over to it have ended. */
    public void startStandIn(Controller controller) {
        tick(controller, () -> {}).serveAsStandIn(this::stop);
    }

    /** {@code commitMillis} gives the time that each commit takes, during which the ejector begins no other. */
    public void startEjector(StoreLedger ledger, LongSupplier commitMillis) {
        Steps commits = new Steps();
        Steps recalls = new Steps();
        EjectorService ejector = new EjectorService(services, ledger, () -> commits.within(0), () -> recalls.within(0));
        commits.start(ejector::commitStep);
        commits.duration = commitMillis;
        recalls.start(ejector::recallStep);
        ejector.serve();
        stops.put(StopStage.EJECTOR, new Stop(millisLeft -> ejector.stop(), List.of(commits, recalls)));
    }

    /** Stops the roles in turn as SIGTERM does, and then ends the process. */
    public void stop() {
        if (signalledAt < 0) {
            signalledAt = time.millis();
            process.after(0, this::continueStop);
        }
    }

    private ControllerService tick(Controller controller, Runnable startStandIn) {
        Steps ticks = new Steps();
        ControllerService service =
                new ControllerService(services, controller, () -> ticks.within(ControllerService.TICK_MILLIS));
        ticks.start(service::tick);
        stops.put(StopStage.CONTROLLER, new Stop(millisLeft -> service.stop(millisLeft, startStandIn), List.of(ticks)));
        return service;
    }

    private void continueStop() {
        for (StopStage stage : List.copyOf(stops.keySet())) {
            Stop stop = requireNonNull(stops.get(stage));
            long left = Math.max(0, signalledAt + stage.deadlineMillis() - time.millis());
            if (!isDone(stop, left) && left > 0) {
                process.after(Math.min(StopStage.STEP_MILLIS, left), this::continueStop);
                return;
            }
            stop.loops.forEach(Steps::stop);
            stops.remove(stage);
        }
        process.kill();
    }

    private static boolean isDone(Stop stop, long millisLeft) {
        try {
            return stop.step.test(millisLeft);
        } catch (StoreException e) {
            return false;
        }
    }

    private long until(long due, StoreLedger ledger) {
        return Math.min(
                IDLE_MILLIS,
                due - ledger.settings().earlyMillis() - time.clock().millis());
    }

    /** Repeats a step that returns the pause before the next. Each takes a millisecond at least, so that time goes on. */
    private final class Steps {
        private LongSupplier step = () -> IDLE_MILLIS;

        /** The further time that a step takes. Its effects come at the end of that time. */
        private LongSupplier duration = () -> 0;

        private long nextAt = Long.MAX_VALUE;
        private boolean stopped;

        void start(LongSupplier repeated) {
            step = repeated;
            within(0);
        }

        void stop() {
            stopped = true;
        }

        void within(long millis) {
            long at = time.millis() + Math.max(1, millis);
            if (at < nextAt) {
                nextAt = at;
                process.after(at - time.millis(), () -> begin(at));
            }
        }

        private void begin(long at) {
            if (at == nextAt) {
                long millis = duration.getAsLong();
                nextAt = Long.MIN_VALUE;
                if (millis == 0) {
                    run();
                } else {
                    process.after(millis, this::run);
                }
            }
        }

        private void run() {
            if (!stopped) {
                nextAt = Long.MAX_VALUE;
                try {
                    within(step.getAsLong());
                } catch (StoreException e) {
                    nextAt = Long.MAX_VALUE;
                    within(RETRY_MILLIS);
                }
            }
        }
    }
}
