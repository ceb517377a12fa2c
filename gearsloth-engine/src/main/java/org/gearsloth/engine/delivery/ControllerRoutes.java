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
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskFields;

/** One runner's view of the controllers and workers: which tasks go how, and how many. It is not for several threads. */
public final class ControllerRoutes implements Demand {
    /** A process registers its functions one by one, so for a moment a built-in role can look like one of 1.0. */
    private static final long SETTLE_MILLIS = 300;

    /** What a controller of its own may have queued before the rest waits in the database. */
    private static final long MAX_QUEUED_BYTES = 128 << 20;

    private static final long QUEUED_JOB_BYTES = 16 << 10;
    private static final long DEFERRED_QUEUE = 500;
    private static final long DEFERRED_TRICKLE_MILLIS = 5000;

    private final WorkerDirectory directory;
    private final InFlightLimits windows;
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
            InFlightLimits windows,
            Ticker ticker,
            String defaultController,
            Set<String> builtIn) {
        this.directory = directory;
        this.windows = windows;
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

    /** Notes that a controller of its own has been sent one of a function's tasks again. */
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
        return windows.room(function, priority, maxQueued, controllers);
    }

    @Override
    public boolean hasWorkers(String function) {
        return directory.isServed(function);
    }

    @Override
    public LateStarts lateStarts(String function) {
        return windows.lateStarts(function);
    }

    /** A controller may reach workers that this runner cannot see, so now and then they are offered regardless. */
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
        boolean watched = directory.isListed(deliveries);
        if (watched) {
            builtIn.add(controller);
            controllers = directory.workers(deliveries);
        }
        if (!builtIn.contains(controller)) {
            return Route.LEASED;
        }
        boolean oldEjectors = directory.isListed(Functions.DONE) && !directory.isListed(Functions.REPORT);
        if (!oldEjectors && (watched || !directory.isListed(controller))) {
            leasedSince.remove(controller);
            return directory.isServed(deliveries) ? Route.WATCHED : Route.CLOSED;
        }
        long since = leasedSince.computeIfAbsent(controller, name -> ticker.millis());
        return directory.isListedSince(since + SETTLE_MILLIS) ? Route.LEASED : Route.CLOSED;
    }
}
