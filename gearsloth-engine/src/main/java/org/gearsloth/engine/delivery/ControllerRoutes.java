package org.gearsloth.engine.delivery;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.claim.Demand;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;

/** Tells one runner's claims how each task reaches its controller, and how many may go. It is not for several threads. */
public final class ControllerRoutes implements Demand {
    /** A process registers its functions one by one, so for a moment a built-in controller can look standalone. */
    private static final long SETTLE_MILLIS = 300;

    /** What a standalone controller may have queued before the rest waits in the database. */
    private static final long MAX_QUEUED_BYTES = 128 << 20;

    private static final long QUEUED_JOB_BYTES = 16 << 10;
    private static final long DEFERRED_QUEUE = 500;
    private static final long DEFERRED_TRICKLE_MILLIS = 5000;

    private final WorkerDirectory directory;
    private final InFlightLimits limits;
    private final Ticker ticker;
    private final String defaultController;
    private final Set<String> builtIn;
    private final Map<String, Long> leasedSince = new HashMap<>();
    private final Map<String, Route> routes = new HashMap<>();
    private final Map<String, Long> offeredAt = new HashMap<>();
    private int controllers = 1;

    /** {@code builtIn} has the functions of the controllers that are taken to be built in while none is seen. */
    public ControllerRoutes(
            WorkerDirectory directory,
            InFlightLimits limits,
            Ticker ticker,
            String defaultController,
            Set<String> builtIn) {
        this.directory = directory;
        this.limits = limits;
        this.ticker = ticker;
        this.defaultController = defaultController;
        this.builtIn = new HashSet<>(builtIn);
    }

    /** Starts on a claim, within which the routes do not change. */
    public void renew() {
        routes.clear();
        offeredAt.values().removeIf(at -> ticker.millis() - at > DEFERRED_TRICKLE_MILLIS);
    }

    public String controllerOf(TaskFields task) {
        return requireNonNullElse(task.controller(), defaultController);
    }

    /** Notes that a standalone controller has been sent one of a function's tasks again. */
    public void offered(String function) {
        offeredAt.put(function, ticker.millis());
    }

    @Override
    public Route route(TaskFields task) {
        String controller = controllerOf(task);
        Route route = routes.computeIfAbsent(controller, this::find);
        long each = Math.max(QUEUED_JOB_BYTES, task.json().size());
        return route == Route.LEASED && directory.queued(controller) * each > MAX_QUEUED_BYTES ? Route.CLOSED : route;
    }

    @Override
    public Room room(String function, Priority priority, int maxQueued) {
        return limits.room(function, priority, maxQueued, controllers);
    }

    @Override
    public boolean hasWorkers(String function) {
        return directory.isServed(function);
    }

    @Override
    public LateStarts lateStarts(String function) {
        return limits.lateStarts(function);
    }

    /** A controller may reach workers that this runner cannot see, so now and then its deferred tasks go regardless. */
    @Override
    public boolean takesDeferred(String function) {
        Long last = offeredAt.get(function);
        return last == null
                || (hasWorkers(function)
                        && directory.isListedSince(last + 1)
                        && directory.queued(function) < DEFERRED_QUEUE);
    }

    private Route find(String controller) {
        String deliveries = Protocol.deliveries(controller);
        // A controller of release 1.1 is built in too, but gets nothing: its tasks wait for one of this release.
        boolean seenBuiltIn = directory.isListed(deliveries) || directory.isListed(Protocol.previous(deliveries));
        if (seenBuiltIn) {
            builtIn.add(controller);
            controllers = Math.max(1, directory.workers(deliveries));
        }
        if (!builtIn.contains(controller)) {
            return Route.LEASED;
        }
        if (seenBuiltIn || !directory.isListed(controller)) {
            leasedSince.remove(controller);
            return directory.isServed(deliveries) ? Route.WATCHED : Route.CLOSED;
        }
        // Some other program serves a function that is usually a built-in controller's.
        long since = leasedSince.computeIfAbsent(controller, name -> ticker.millis());
        return directory.isListedSince(since + SETTLE_MILLIS) ? Route.LEASED : Route.CLOSED;
    }
}
