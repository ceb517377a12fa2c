package org.gearsloth.admin.internal;

import org.gearsloth.engine.claim.Demand;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;

/** A built-in controller that has room for so many tasks of each function. */
public record Places(int tasks) implements Demand {
    @Override
    public Route route(TaskFields task) {
        return Route.WATCHED;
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
