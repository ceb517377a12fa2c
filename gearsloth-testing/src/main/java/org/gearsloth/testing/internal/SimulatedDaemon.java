package org.gearsloth.testing.internal;

import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.controller.ActiveDeliveries;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.InFlightLimits;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.runner.internal.Runner;
import org.gearsloth.runner.internal.RunnerMaintenance;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Functions;

/** The real roles in a simulated process. Events take the place of their threads, and keep the same times. */
public final class SimulatedDaemon {
    private static final String DEFAULT_CONTROLLER = "retryController";
    private static final long STORE_PAUSE_MILLIS = 200;
    private static final long DRAIN_MILLIS = 20;
    private static final long MARKING_MILLIS = 500;
    private static final long QUICK_TICK_MILLIS = 10;
    private static final long IDLE_MILLIS = 60_000;
    // How long after the signal each role must have stopped.
    private static final long RUNNER_STOP_MILLIS = 3500;
    private static final long HANDOVER_MILLIS = 6500;
    private static final long CONTROLLER_STOP_MILLIS = 7500;
    private static final long EJECTOR_STOP_MILLIS = 8300;

    private final SimulatedProcess process;
    private final SimulatedTime time;
    private final Services services;
    // Each stops a role, and then runs what it is given.
    private Consumer<Runnable> stopRunner = Runnable::run;
    private Consumer<Runnable> stopController = Runnable::run;
    private Consumer<Runnable> stopEjector = Runnable::run;
    private long signalledAt = -1;

    public SimulatedDaemon(SimulatedProcess process, Supplier<String> nonces) {
        this.process = process;
        time = process.time();
        services = new Services(new WorkerDirectory(process.clients(), time), time.clock(), time, nonces, Meters.NONE);
    }

    public Services services() {
        return services;
    }

    public Runner startRunner(StoreLedger ledger) {
        InFlightLimits windows = new InFlightLimits(services.directory(), time, Protocol.maxBytes(0));
        ControllerRoutes outlets = new ControllerRoutes(
                services.directory(),
                windows,
                time,
                DEFAULT_CONTROLLER,
                Set.of(DEFAULT_CONTROLLER, "passthroughController"));
        Steps claims = new Steps();
        Runner runner = new Runner(services, ledger, outlets, windows, due -> claims.within(until(due, ledger)));
        claims.start(() -> {
            Runner.Pause pause = runner.step();
            return Math.min(pause.atMostMillis(), until(pause.due(), ledger));
        });
        Steps care = new Steps();
        care.start(new RunnerMaintenance(services, ledger)::step);
        stopRunner = then -> {
            claims.stop();
            await(runner::drain, RUNNER_STOP_MILLIS, () -> {
                care.stop();
                then.run();
            });
        };
        return runner;
    }

    public void startController(Controller controller) {
        ActiveDeliveries deliveries = new ActiveDeliveries(services, controller);
        Steps ticks = new Steps();
        ticks.start(() -> {
            long pause = deliveries.tick();
            return deliveries.isIdle() ? IDLE_MILLIS : Math.max(QUICK_TICK_MILLIS, pause);
        });
        String function = controller.name() + "Controller";
        Consumer<Assignment> ring = job -> ticks.within(QUICK_TICK_MILLIS);
        List<Slots> served = List.of(
                process.serve(
                        Protocol.deliveries(function), Protocol.MAX_TASKS, ring.andThen(deliveries::receiveWatched)),
                process.serve(
                        Protocol.handovers(function), Protocol.MAX_TASKS, ring.andThen(deliveries::receiveWatched)),
                process.serve(function, Protocol.MAX_TASKS, ring.andThen(deliveries::receiveLeased)));
        BooleanSupplier drained = () -> {
            deliveries.tick();
            return deliveries.isEmpty();
        };
        deliveries.openShortcut(() -> ticks.within(QUICK_TICK_MILLIS));
        stopController = then -> await(deliveries.closeShortcut(), time.millis() - signalledAt + MARKING_MILLIS, () -> {
            served.forEach(Slots::stop);
            deliveries.stop();
            await(drained, HANDOVER_MILLIS, () -> {
                deliveries.handOver();
                await(drained, CONTROLLER_STOP_MILLIS, () -> {
                    ticks.stop();
                    then.run();
                });
            });
        });
    }

    /** Serves the built-in controllers. {@code commitMillis} gives the time that each batch of reports waits. */
    public void startEjector(StoreLedger ledger, LongSupplier commitMillis) {
        Slots reports = process.serve(Functions.REPORT, 2 * Protocol.MAX_TASKS, job -> {
            ReportBatch batch = ReportBatch.parse(job.payload());
            if (batch.reports().isEmpty()) {
                answer(ledger, job, batch);
            } else {
                process.after(commitMillis.getAsLong(), () -> commit(ledger, job, batch));
            }
        });
        stopEjector = then -> {
            reports.stop();
            await(reports::isEmpty, EJECTOR_STOP_MILLIS, then);
        };
    }

    /** Stops the roles in turn as SIGTERM does, and then ends the process. */
    public void stop() {
        if (signalledAt < 0) {
            signalledAt = time.millis();
            process.execute(
                    () -> stopRunner.accept(() -> stopController.accept(() -> stopEjector.accept(process::kill))));
        }
    }

    private static void answer(StoreLedger ledger, Assignment job, ReportBatch question) {
        try {
            job.complete(question.answer(ledger.recalled(question.held())));
        } catch (StoreException e) {
            job.fail(String.valueOf(e.getMessage()));
        }
    }

    private void commit(StoreLedger ledger, Assignment job, ReportBatch batch) {
        try {
            ledger.apply(batch.reports());
            job.complete(new byte[0]);
        } catch (StoreException e) {
            process.after(STORE_PAUSE_MILLIS, () -> commit(ledger, job, batch));
        }
    }

    private long until(long due, StoreLedger ledger) {
        return Math.min(
                IDLE_MILLIS,
                due - ledger.settings().earlyMillis() - time.clock().millis());
    }

    private void await(BooleanSupplier condition, long limitMillis, Runnable then) {
        boolean met;
        try {
            met = condition.getAsBoolean();
        } catch (StoreException e) {
            met = false;
        }
        if (met || time.millis() - signalledAt >= limitMillis) {
            then.run();
        } else {
            process.after(DRAIN_MILLIS, () -> await(condition, limitMillis, then));
        }
    }

    /** Repeats a step that returns the pause before the next. Each takes a millisecond, so that time goes on. */
    private final class Steps {
        private LongSupplier step = () -> IDLE_MILLIS;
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
                process.after(at - time.millis(), () -> run(at));
            }
        }

        private void run(long at) {
            if (at == nextAt && !stopped) {
                nextAt = Long.MAX_VALUE;
                try {
                    within(step.getAsLong());
                } catch (StoreException e) {
                    nextAt = Long.MAX_VALUE;
                    within(STORE_PAUSE_MILLIS);
                }
            }
        }
    }
}
