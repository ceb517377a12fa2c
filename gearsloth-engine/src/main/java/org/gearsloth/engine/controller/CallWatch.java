package org.gearsloth.engine.controller;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.gearsloth.engine.controller.WorkerCall.Line;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;

/**
 * Finds out what a job server tells no client: that a worker has started a job, or dropped one. Jobs start in the order
 * of their line, so only its front is asked about, and more of it for as long as all have started.
 */
final class CallWatch {
    /** A quick job ends sooner, and costs no question. */
    private static final long YOUNG_MILLIS = 10;

    private static final long SHORTEST_REST_MILLIS = 10;
    private static final long LONGEST_REST_MILLIS = 200;
    private static final int WIDEST = 512;
    private static final long DROPS_REST_MILLIS = 200;

    /** Only a list of all of a server's jobs has their drops, and other clients may have millions there. */
    private static final int DROPS_REST_FACTOR = 20;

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
    private final Serial serial;
    private final Map<Line, Queue> queues = new LinkedHashMap<>();
    private final Map<Server, Long> nextDrops = new HashMap<>();

    CallWatch(WorkerDirectory directory, Ticker ticker, Serial serial) {
        this.directory = directory;
        this.ticker = ticker;
        this.serial = serial;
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
    long lookForStarts() {
        long now = ticker.millis();
        long next = LONGEST_REST_MILLIS;
        int generation = directory.generation();
        for (Map.Entry<Line, Queue> line : queues.entrySet()) {
            Queue queue = line.getValue();
            if (queue.restMillis == LONGEST_REST_MILLIS
                    && (queue.unservedIn == generation
                            || !directory.isServed(line.getKey().function()))) {
                // One listing tells for all such lines when a worker comes.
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

    /** Gives {@code then} the drops of a server's jobs, by handle, unless it was asked a moment ago. */
    void lookForDrops(Server server, Consumer<Map<String, Integer>> then) {
        long start = ticker.millis();
        if (start >= nextDrops.getOrDefault(server, start)) {
            nextDrops.put(server, Long.MAX_VALUE);
            serial.when(server.drops(), (drops, failure) -> {
                long took = Math.min(ticker.millis() - start, Protocol.BEAT_MILLIS);
                nextDrops.put(server, start + Math.max(DROPS_REST_MILLIS, DROPS_REST_FACTOR * took));
                if (drops != null && !drops.isEmpty()) {
                    then.accept(drops);
                }
            });
        }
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
