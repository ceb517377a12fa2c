package org.gearsloth.runner.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.delivery.ControllerRoutes;
import org.gearsloth.engine.delivery.InFlightLimits;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.RestTimer;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.submit.DirectInsert;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Queues;

/** Claims the due tasks of one database, and has them sent. It never waits: each step says when the next is due. */
public final class Runner {
    private static final long BUSY_POLL_MILLIS = 2;
    private static final long UNCONNECTED_POLL_MILLIS = 20;

    private static final long LISTING_MILLIS = 200;
    private static final int LISTING_REST_FACTOR = 19;
    private static final long BUSY_DIRECTORY_MILLIS = 100;
    private static final long IDLE_DIRECTORY_MILLIS = 1000;

    /** How long new tasks wait for a claim that is under way, before they are stored without one. */
    private static final long SHARING_MILLIS = 20;

    /**
     * When to take the next step, unless the alarm rings before.
     *
     * @param due a due time, which counts with {@code pre_poll}
     */
    public record Pause(long due, long atMostMillis) {}

    private final Services services;
    private final StoreLedger ledger;
    private final Claimer claimer;
    private final Maintenance maintenance;
    private final ControllerRoutes routes;
    private final InFlightLimits inFlight;
    private final Backlogs backlogs;
    private final BurstSkipper bursts;
    private final BurstPacer pacer;
    private final TimelineFloor floor;
    private final Sender sender;
    private final RestTimer listingRest;

    private final LongConsumer alarm;

    /** The injector's thread claims too. */
    private final ReentrantLock claiming = new ReentrantLock(true);

    private final AtomicLong announced = new AtomicLong(Long.MAX_VALUE);
    private long due = Long.MAX_VALUE;
    private long pollMillis = BUSY_POLL_MILLIS;
    private long nextPoll;
    private int generation;
    private boolean stopping;

    /** {@code alarm} hears, from any thread, of due times that the last pause did not know. */
    public Runner(
            Services services,
            StoreLedger ledger,
            ControllerRoutes routes,
            InFlightLimits inFlight,
            LongConsumer alarm) {
        this.services = services;
        this.ledger = ledger;
        this.routes = routes;
        this.inFlight = inFlight;
        this.alarm = alarm;
        claimer = ledger.claimer(services.nonces());
        maintenance = ledger.maintenance();
        backlogs = new Backlogs(routes, services.ticker());
        bursts = new BurstSkipper(services.ticker());
        pacer = new BurstPacer(routes);
        floor = new TimelineFloor(claimer::nextDue, services.clock(), services.ticker());

        nextPoll = services.ticker().millis();
        listingRest = new RestTimer(services.ticker(), LISTING_REST_FACTOR, LISTING_MILLIS);
        sender = new Sender(services, routes, inFlight, function -> {
            if (backlogs.roomOpened(function) || pacer.isPaced(function)) {
                alarm.accept(0);
            }
        });
        ledger.watch(wakeup -> {
            floor.lowerTo(wakeup.due());
            wakeup.functions().forEach(backlogs::wake);
            announced.accumulateAndGet(wakeup.due(), Math::min);
            alarm.accept(wakeup.functions().isEmpty() ? wakeup.due() : 0);
        });
        services.directory().watch(() -> alarm.accept(0));
    }

    /** Sends one batch, if any is due. */
    public Pause step() {
        claiming.lock();
        return unlockAfter(() -> {
            sender.tend(ledger);
            boolean busy = !backlogs.isEmpty() || pollMillis < ledger.settings().pollMillis();
            services.directory().refresh(busy ? BUSY_DIRECTORY_MILLIS : IDLE_DIRECTORY_MILLIS);
            if (services.directory().responsive().isEmpty()) {

                return new Pause(Long.MAX_VALUE, UNCONNECTED_POLL_MILLIS);
            }
            return sender.hasRoom() ? work() : new Pause(Long.MAX_VALUE, BUSY_POLL_MILLIS);
        });
    }

    /** The step of another thread, which moves the {@link TimelineFloor}. Returns the milliseconds until the next. */
    public long sweep() {
        return floor.step();
    }

    /** Stores new tasks for the injector, if some of them may be sent at once. It fits {@link DirectInsert.Taker}. */
    public Optional<List<List<String>>> admit(List<Submission> batch) {
        return hasRoomForAny(batch) && tryClaiming()
                ? unlockAfter(() -> mayClaimNewTasks() ? Optional.of(admitAndClaim(batch)) : Optional.empty())
                : Optional.empty();
    }

    /** Takes the place of {@link #step} at a stop. Returns whether each claimed task is with a controller, or back. */
    public boolean drain() {
        claiming.lock();
        try {
            stopping = true;
            sender.recall();
            sender.tend(ledger);
            return sender.isIdle();
        } finally {
            claiming.unlock();
        }
    }

    private boolean hasRoomForAny(List<Submission> batch) {
        return Submission.dueFunctions(batch, services.clock().millis()).stream()
                .map(function -> inFlight.room(function, Priority.NORMAL, Integer.MAX_VALUE, 1))
                .anyMatch(room -> room.tasks() > 0);
    }

    private boolean tryClaiming() {
        try {
            return claiming.tryLock(SHARING_MILLIS, MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private <T> T unlockAfter(Supplier<T> work) {
        try {
            return work.get();

        } finally {
            claiming.unlock();
        }
    }

    /** Not while older tasks are due, whose claim the injector should not have to wait for. */
    private boolean mayClaimNewTasks() {
        return !stopping
                && due > services.clock().millis() + ledger.settings().earlyMillis()
                && !claimer.isInDoubt()
                && sender.hasRoom()
                && !services.directory().responsive().isEmpty();
    }

    private List<List<String>> admitAndClaim(List<Submission> batch) {
        long now = services.ticker().millis();
        Claim.Request request = Claim.Request.of(Set.of()).notBefore(floor.get());
        Claimer.SharedCommit admission =
                claimAndSend(() -> claimer.admitAndTake(batch, request, routes), Claimer.SharedCommit::claim);
        // The claim has done a poll's work.
        nextPoll = now + pollMillis;
        due = admission.claim().nextDue();
        boolean queued = admission.claim().backlogs().values().stream()
                .anyMatch(left -> !left.heads().isEmpty());
        alarm.accept(queued ? 0 : due);
        return admission.ids();
    }

    private Pause work() {
        long now = services.ticker().millis();
        long early = ledger.settings().earlyMillis();
        long horizon = services.clock().millis() + early;

        due = Math.min(due, announced.getAndSet(Long.MAX_VALUE));
        // Other processes cannot ring, so the store is asked often while busy and at poll_timeout when idle.
        if (now >= nextPoll) {
            pollMillis = Math.min(pollMillis * 2, ledger.settings().pollMillis());
            nextPoll = now + pollMillis;
            if (due > horizon) {
                due = claimer.isInDoubt() ? 0 : claimer.nextDue(floor.get());
            }
        }
        review();
        Set<String> functions = backlogs.due(horizon, early);
        if (due > horizon && functions.isEmpty()) {
            long rest = Math.min(nextPoll - now, listingRest.millisLeft());
            return new Pause(Math.min(due, backlogs.nextTime()), rest);
        }
        int rows = pacer.rows(now);
        if (rows == 0 && functions.isEmpty()) {
            bursts.lookPast(horizon, this::claim);
            return new Pause(backlogs.nextTime(), BUSY_POLL_MILLIS);
        }
        Claim claim = claim(Claim.Request.of(functions, bursts.cleared(), Math.max(1, rows)));
        due = claim.nextDue();
        pacer.saw(claim, services.ticker().millis(), horizon);
        // A small part of a batch is too little to tell which lanes are in a burst.
        if (rows == TaskTable.BATCH_ROWS || due > horizon) {
            bursts.saw(claim);
        }
        bursts.lookPast(horizon, this::claim);
        return new Pause(0, 0);
    }

    /** Learns of the backlogs that other processes have made. */
    private void review() {
        if (generation != services.directory().generation()) {
            generation = services.directory().generation();
            backlogs.endRests();
        }
        listingRest.runIfDue(() -> backlogs.listed(listHeads()));
    }

    /** Many backlogs take long to list, so the injector claims meanwhile. One that it starts is woken after this. */
    private List<Queues.Head> listHeads() {
        claiming.unlock();
        try {
            return maintenance.heads();
        } finally {
            claiming.lock();
        }
    }

    private Claim claim(Claim.Request request) {
        Claim claim = claimAndSend(() -> claimer.take(request.notBefore(floor.get()), routes), Function.identity());
        // A backlog that drains says nothing of what other processes may add to the timeline.
        if (claim.dispatches().stream().anyMatch(sent -> !sent.wasQueued())) {
            pollMillis = Math.min(pollMillis, BUSY_POLL_MILLIS);
            nextPoll = Math.min(nextPoll, services.ticker().millis() + pollMillis);
        }
        return claim;
    }

    private <T> T claimAndSend(Supplier<T> commit, Function<T, Claim> claimOf) {
        long start = System.nanoTime();
        long startMillis = services.ticker().millis();
        routes.renew();
        T result = commit.get();
        Claim claim = claimOf.apply(result);
        floor.lowerTo(claim.nextDue());
        backlogs.claimed(claim.backlogs());
        backlogs.claimTook(services.ticker().millis() - startMillis);
        services.meters().disabled(claim.disabled());
        if (!claim.dispatches().isEmpty()) {
            services.meters().committed("runner", System.nanoTime() - start);
            inFlight.committed(services.ticker().millis() - startMillis);
            sender.send(claim.dispatches());
        }
        return result;
    }
}
