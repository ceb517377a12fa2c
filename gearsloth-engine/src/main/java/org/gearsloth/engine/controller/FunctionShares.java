package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.task.internal.TaskFields;

/**
 * Keeps any function, and all the functions that have no worker, from filling a controller. A runner's own limits do
 * that first, but they cannot count what other runners have sent, or foresee that a function will lose its workers.
 */
final class FunctionShares {
    /** Tasks that wait for absent workers may take three quarters of the room. The rest holds a task of any size. */
    private static final double UNSERVED_SHARE = 0.75;

    private static final class Load {
        long tasks;
        long bytes;

        void add(int count, long size) {
            tasks += count;
            bytes += count * size;
        }
    }

    private final JobIntake.Limits capacity;
    private final Map<String, Load> byFunction = new HashMap<>();
    private final Load total = new Load();

    FunctionShares(JobIntake.Limits capacity) {
        this.capacity = capacity;
    }

    /** Counts a task in. Returns false if its function already had more than it left free. */
    boolean add(TaskFields task) {
        Load load = byFunction.computeIfAbsent(task.functionName(), function -> new Load());
        boolean fits = load.tasks == 0
                || (load.tasks <= capacity.jobs() - total.tasks && load.bytes <= capacity.heldBytes() - total.bytes);
        load.add(1, task.json().size());
        total.add(1, task.json().size());
        return fits;
    }

    void remove(TaskFields task) {
        Load load = requireNonNull(byFunction.get(task.functionName()));
        load.add(-1, task.json().size());
        total.add(-1, task.json().size());
        if (load.tasks == 0) {
            byFunction.remove(task.functionName());
        }
    }

    /** Of some tasks, oldest first, picks those that wait for an absent worker and have no room to. */
    <T> List<T> surplus(List<T> held, Function<T, TaskFields> taskOf, Predicate<T> isUnserved) {
        List<T> surplus = new ArrayList<>();
        Load kept = new Load();
        for (T each : isOverUnservedShare(total, 0, 0) ? held : List.<T>of()) {
            int size = taskOf.apply(each).json().size();
            if (isUnserved.test(each) && isOverUnservedShare(kept, 1, size)) {
                surplus.add(each);
            } else if (isUnserved.test(each)) {
                kept.add(1, size);
            }
        }
        return surplus;
    }

    private boolean isOverUnservedShare(Load load, int moreTasks, long moreBytes) {
        return load.tasks + moreTasks > UNSERVED_SHARE * capacity.jobs()
                || load.bytes + moreBytes > UNSERVED_SHARE * capacity.heldBytes();
    }
}
