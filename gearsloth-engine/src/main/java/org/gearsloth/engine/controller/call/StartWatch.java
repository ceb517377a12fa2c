package org.gearsloth.engine.controller.call;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.controller.call.WorkerCall.Line;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;

/**
 * Finds out that a worker has started a job, which a job server tells no client. Jobs start in the order of their line.
 * So only the front of each line is asked about, and a longer front for as long as all of it has started.
 */
final class StartWatch {
    /** A quick job ends sooner, and costs no question. */
    private static final long YOUNG_MILLIS = 10;

    private static final long SHORTEST_REST_MILLIS = 10;
    private static final long LONGEST_REST_MILLIS = 200;
    private static final int WIDEST = 512;

    private static final class Queue {
        final Set<WorkerCall> calls = new LinkedHashSet<>();
        int width = 1;
        int asking;
        long restMillis = SHORTEST_REST_MILLIS;
        long restUntil = Long.MIN_VALUE;

        /** The directory's generation when the line's function was last seen to have no worker. */
        long unservedIn = Long.MIN_VALUE;
    }

    private final WorkerDirectory directory;
    private final Ticker ticker;

    private final Map<Line, Queue> queues = new LinkedHashMap<>();

    StartWatch(WorkerDirectory directory, Ticker ticker) {
        this.directory = directory;
        this.ticker = ticker;
    }

    void queued(WorkerCall call) {
        queues.computeIfAbsent(call.line(), line -> new Queue()).calls.add(call);
    }

    void left(WorkerCall call) {
        Queue queue = queues.get(call.line());
        if (queue != null && queue.calls.remove(call) && queue.calls.isEmpty()) {
            queues.remove(call.line());
        }
    }

    /** Asks about the fronts of the lines. Returns the milliseconds until it should again. */
    long look() {
        long now = ticker.millis();
        long next = LONGEST_REST_MILLIS;
        int generation = directory.generation();
        for (Map.Entry<Line, Queue> line : queues.entrySet()) {
            Queue queue = line.getValue();
            if (queue.restMillis == LONGEST_REST_MILLIS
                    && (queue.unservedIn == generation
                            || !directory.isServed(line.getKey().function()))) {
                // The directory shows when a worker comes, which costs one question for all such lines.
                queue.unservedIn = generation;
                continue;
            }
            if (queue.asking == 0 && now >= queue.restUntil) {
                ask(
                        queue,
                        queue.calls.stream()
                                .limit(queue.width)
                                .filter(call -> now - call.since() >= YOUNG_MILLIS)
                                .toList());
            }
            next = Math.min(next, Math.max(SHORTEST_REST_MILLIS, queue.restUntil > now ? queue.restUntil - now : 0));
        }
        return next;
    }

    private void ask(Queue queue, List<WorkerCall> front) {
        queue.asking = front.size();
        front.forEach(call -> call.check(() -> {
            if (--queue.asking == 0) {
                boolean allRun = front.stream().allMatch(each -> each.state() == WorkerCall.State.RUNNING);
                boolean moved = front.get(0).state() != WorkerCall.State.QUEUED;
                queue.width = allRun ? Math.min(WIDEST, 4 * queue.width) : Math.max(1, queue.width / 2);
                queue.restMillis = moved ? SHORTEST_REST_MILLIS : Math.min(LONGEST_REST_MILLIS, 2 * queue.restMillis);
                queue.restUntil = ticker.millis() + queue.restMillis;
            }
        }));
    }
}
