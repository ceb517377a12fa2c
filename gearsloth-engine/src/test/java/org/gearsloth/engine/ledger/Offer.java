package org.gearsloth.engine.ledger;

import org.gearsloth.engine.claim.Demand;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;

/** A demand that sends every task one way, with room for so many of each function. */
public record Offer(Route route, int tasks) implements Demand {
    public static final Offer LEASES = new Offer(Route.LEASED, Integer.MAX_VALUE);

    @Override
    public Route route(TaskFields task) {
        return route;
    }

    @Override
    public Room room(String function, Priority priority, int maxQueued) {
        return new Room(tasks, Long.MAX_VALUE);
    }

    @Override
    public boolean hasWorkers(String function) {
        return true;
    }

    @Override
    public boolean takesDeferred(String function) {
        return true;
    }
}
