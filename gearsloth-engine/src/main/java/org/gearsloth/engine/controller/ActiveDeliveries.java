package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.Shortcut;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.ClockWatch;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** The deliveries that one controller holds. Any thread may call its public methods, and none of them waits. */
public final class ActiveDeliveries {
    static final long SWEEP_MILLIS = 200;

    /** A runner of 1.0 sends whatever is due, so past this many of a function, its tasks are given back. */
    private static final int MAX_LEASED = 1000;

    private static final int MAX_LEASED_UNSERVED = 64;
    private static final long LEASED_BYTES = 16 << 10;
    private static final long CHECK_MILLIS = 400;

    private final Services services;
    private final Controller controller;
    private final Serial serial = new Serial();
    private final CallWatch watch;
    private final Reporter reporter;
    private final Markers markers;
    private final OverdueCalls overdue = new OverdueCalls();
    private final FailureLog failures;
    private final ClockWatch clock;
    private final Set<ActiveDelivery> held = new LinkedHashSet<>();
    private final Map<String, ActiveDelivery> latest = new HashMap<>();
    private final Map<String, Integer> leasedWeights = new HashMap<>();
    private long nextSweep;
    private long nextCheck;
    private boolean clockStepped;
    private boolean stopping;
    private volatile long pauseMillis = SWEEP_MILLIS;
    private volatile boolean empty = true;
    private volatile boolean hasCopies;
    private volatile boolean running;

    public ActiveDeliveries(Services services, Controller controller) {
        this.services = services;
        this.controller = controller;
        watch = new CallWatch(services.directory(), services.ticker(), serial);
        reporter = new Reporter(services, serial);
        markers = new Markers(serial, services.shortcut().unmarked());
        failures = new FailureLog(services.ticker(), line -> Logger.warn("{}", line), line -> Logger.info("{}", line));
        clock = new ClockWatch(services.clock(), services.ticker());
        nextSweep = services.ticker().millis();
        nextCheck = nextSweep;
    }

    /** Takes a job of one of {@link Protocol}'s functions. Throws {@link BadInputException} if it is none. */
    public void receiveWatched(Assignment job) {
        if (Markers.isMarker(job)) {
            Ticket ticket = Ticket.parse(job.unique());
            serial.execute(() -> markers.receive(ticket, job));
        } else {
            ReceivedDelivery parcel = ReceivedDelivery.watched(job);
            serial.execute(() -> receive(parcel));
        }
    }

    /** Takes deliveries by the {@link Shortcut} too, and runs {@code arrived} after each. */
    public void openShortcut(Runnable arrived) {
        String function = Controllers.function(controller.name());
        services.shortcut().open(function, (dispatch, server, watcher) -> {
            ReceivedDelivery parcel = ReceivedDelivery.local(function, dispatch, server, watcher);
            serial.execute(() -> receive(parcel));
            arrived.run();
        });
    }

    /** Comes first in a stop, since markers need the function to be served. Returns a test of whether all have one. */
    public BooleanSupplier closeShortcut() {
        services.shortcut().close();
        AtomicBoolean asked = new AtomicBoolean();
        serial.execute(() -> {
            mark(held.stream());
            asked.set(true);
        });
        return () -> asked.get() && services.shortcut().unmarked().isEmpty();
    }

    /** Takes a job of the controller's own function. Throws {@link BadInputException} if it holds no task. */
    public void receiveLeased(Assignment job) {
        ReceivedDelivery parcel = ReceivedDelivery.leased(job);
        serial.execute(() -> receive(parcel));
    }

    /** Does what is due. Returns the milliseconds until the next tick, unless a delivery comes before. */
    public long tick() {
        serial.execute(() -> {
            long now = services.ticker().millis();
            if (now >= nextSweep) {
                nextSweep = now + SWEEP_MILLIS;
                sweep(now);
            }
            pauseMillis = Math.min(watch.lookForStarts(), nextSweep - now);
            empty = held.isEmpty()
                    && reporter.isIdle()
                    && services.shortcut().unmarked().isEmpty();
            hasCopies = reporter.hasCopies();
        });
        return pauseMillis;
    }

    /** Whether it held nothing at the last tick. */
    public boolean isEmpty() {
        return empty;
    }

    /** Whether it needs no tick until a delivery comes. */
    public boolean isIdle() {
        return empty && !hasCopies;
    }

    /** Whether a worker had one of its tasks a moment ago. */
    public boolean hasRunningCalls() {
        return running && !empty;
    }

    /** Gives back what no worker has started, and whatever comes from now on. */
    public void stop() {
        empty = false;
        serial.execute(() -> {
            stopping = true;
            List.copyOf(held).forEach(ActiveDelivery::recall);
        });
    }

    /** Passes the rest on to the next controller. */
    public void handOver() {
        serial.execute(() -> {
            List.copyOf(held).forEach(delivery -> delivery.handOver(Controllers.function(controller.name())));
            reporter.close();
        });
    }

    Services services() {
        return services;
    }

    Serial serial() {
        return serial;
    }

    CallWatch watch() {
        return watch;
    }

    Reporter reporter() {
        return reporter;
    }

    OverdueCalls overdue() {
        return overdue;
    }

    boolean hasClockStepped() {
        return clockStepped;
    }

    /** Tells the log and the meters how a delivery ended. */
    void count(ReceivedDelivery parcel, Report outcome, long runMillis) {
        String function = parcel.task().functionName();
        Meters.Result result;
        if (!(outcome instanceof Report.News news)) {
            result = Meters.Result.SUCCEEDED;
            Logger.debug("Task {} is done", parcel.name());
            failures.succeeded(function);
        } else if (news.kind() == Report.Kind.SNOOZED) {
            result = Meters.Result.SNOOZED;
        } else {
            result = Meters.Result.FAILED;
            Logger.debug("Task {} failed: {}", parcel.name(), news.text());
            failures.failed(function, parcel.name(), news.text());
        }
        services.meters().ended(function, result, runMillis);
    }

    /** Reports a delivery's outcome, and ends its job once that is safe. */
    void close(ActiveDelivery delivery, Report outcome) {
        ReceivedDelivery parcel = delivery.parcel();
        reporter.send(parcel, outcome, () -> release(delivery, parcel, outcome));
    }

    /** Ends a delivery's job. Its result tells a watching runner whether workers are getting on. */
    void release(ActiveDelivery delivery, ReceivedDelivery parcel, @Nullable Report outcome) {
        forget(delivery);
        Report.Kind kind = outcome instanceof Report.News news ? news.kind() : null;
        if (parcel.isLeased() && outcome instanceof Report.News news && kind == Report.Kind.FAILED) {
            parcel.job().fail(news.text());
        } else {
            boolean unstarted = !parcel.isLeased() && (outcome == null || kind == Report.Kind.RETURNED);
            parcel.job().complete(unstarted ? Protocol.UNSTARTED.getBytes(UTF_8) : new byte[0]);
        }
    }

    void forget(ActiveDelivery delivery) {
        ReceivedDelivery parcel = delivery.parcel();
        if (held.remove(delivery) && parcel.isLeased()) {
            leasedWeights.computeIfPresent(
                    parcel.task().functionName(),
                    (function, sum) -> sum > weight(parcel) ? sum - weight(parcel) : null);
        }
        latest.remove(parcel.idJson(), delivery);
    }

    private void receive(ReceivedDelivery parcel) {
        ActiveDelivery earlier = latest.get(parcel.idJson());
        if (earlier != null && earlier.parcel().isLeased() == parcel.isLeased() && earlier.absorb(parcel)) {
            return;
        }
        ActiveDelivery delivery = new ActiveDelivery(this, parcel);
        held.add(delivery);
        latest.put(parcel.idJson(), delivery);
        empty = false;
        boolean crowded = parcel.isLeased() && isCrowded(parcel);
        if ((stopping || crowded) && parcel.envelope().call().isEmpty()) {
            delivery.refuse();
        } else {
            delivery.start(controller);
        }
    }

    /** Counts a leased delivery in, and says whether its function had its share already. */
    private boolean isCrowded(ReceivedDelivery parcel) {
        String function = parcel.task().functionName();
        int before = leasedWeights.merge(function, weight(parcel), Integer::sum) - weight(parcel);
        return before >= (services.directory().isServed(function) ? MAX_LEASED : MAX_LEASED_UNSERVED);
    }

    private static int weight(ReceivedDelivery parcel) {
        return 1 + (int) (parcel.task().json().size() / LEASED_BYTES);
    }

    private void sweep(long now) {
        services.directory().refresh(SWEEP_MILLIS / 2);
        clockStepped = clock.hasStepped();
        List<ActiveDelivery> deliveries = List.copyOf(held);
        deliveries.forEach(ActiveDelivery::sweep);
        running = deliveries.stream().anyMatch(ActiveDelivery::isRunning);
        mark(deliveries.stream().filter(delivery -> delivery.age() >= Markers.AFTER_MILLIS));
        reporter.sweep();
        failures.sweep();
        lookForDrops(deliveries, now);
        if (now >= nextCheck) {
            nextCheck = now + CHECK_MILLIS;
            Map<Ticket, ActiveDelivery> asked = new LinkedHashMap<>();
            deliveries.stream()
                    .filter(ActiveDelivery::mayBeRecalled)
                    .forEach(delivery -> asked.put(delivery.parcel().ticket(), delivery));
            if (!asked.isEmpty()) {
                reporter.check(List.copyOf(asked.keySet()), ticket -> {
                    ActiveDelivery delivery = requireNonNull(asked.get(ticket));
                    if (delivery.parcel().ticket().equals(ticket)) {
                        delivery.recall();
                    }
                });
            }
        }
    }

    private void mark(Stream<ActiveDelivery> deliveries) {
        deliveries.forEach(delivery -> {
            if (delivery.parcel().job() instanceof LocalJob job) {
                markers.want(job);
            }
        });
        markers.submit();
    }

    private void lookForDrops(List<ActiveDelivery> deliveries, long now) {
        Map<Server, List<ActiveDelivery>> byServer = new LinkedHashMap<>();
        for (ActiveDelivery delivery : deliveries) {
            WorkerCall call = delivery.call();
            WorkerCall.Line line = call == null ? null : call.line();
            if (line != null && now - delivery.calledAt() >= SWEEP_MILLIS) {
                byServer.computeIfAbsent(line.server(), server -> new ArrayList<>())
                        .add(delivery);
            }
        }
        byServer.forEach((server, own) -> watch.lookForDrops(
                server,
                drops -> own.forEach(delivery -> {
                    WorkerCall call = delivery.call();
                    WorkerCall.Line line = call == null ? null : call.line();
                    if (call != null && line != null && line.server().equals(server)) {
                        delivery.dropped(drops.getOrDefault(call.handle(), 0));
                    }
                })));
    }
}
