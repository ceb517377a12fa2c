package org.gearsloth.engine.controller.call;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.DropCounts;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.engine.runtime.Services;

/**
 * Makes the {@link WorkerCall}s of one controller, and finds out for them what a job server tells no client: that a
 * worker has started a job, or dropped one. Every method is a step of the controller.
 */
public final class CallTracker {
    /** A job must have been open for this long, and a server left alone, before it is asked for drops. */
    private static final long SHORTEST_DROPS_REST_MILLIS = 400;

    final Services services;
    final SerialExecutor serial;
    final StartWatch starts;
    private final DropCounts drops;
    private long nextDrops = Long.MIN_VALUE;

    /** {@code controller} is the controller's function. */
    public CallTracker(Services services, SerialExecutor serial, String controller) {
        this.services = services;
        this.serial = serial;
        starts = new StartWatch(services.directory(), services.ticker());
        drops = new DropCounts(services.directory(), services.ticker(), Protocol.handovers(controller));
    }

    /** Asks which queued jobs have started. Returns the milliseconds until it should again. */
    public long lookForStarts() {
        return starts.look();
    }

    /**
     * Asks for the drops of some calls' jobs, where there is reason to. A dropped job usually goes to the next worker
     * unseen. So the reason is either a hint that a worker has gone, or that a job has been open for as long as its server
     * rests between two such questions.
     */
    public void lookForDrops(List<WorkerCall> calls) {
        long now = services.ticker().millis();
        if (now < nextDrops) {
            return;
        }
        Map<Server, List<WorkerCall>> byServer = new LinkedHashMap<>();
        for (WorkerCall call : calls) {
            WorkerCall.Line line = call.line();
            if (line != null) {
                byServer.computeIfAbsent(line.server(), server -> new ArrayList<>())
                        .add(call);
            }
        }
        byServer.forEach((server, own) -> {
            long oldEnough = Math.max(SHORTEST_DROPS_REST_MILLIS, drops.restMillis(server));
            if (own.stream().anyMatch(call -> call.mayBeDropped() || call.age() >= oldEnough)) {
                drops.ask(server).ifPresent(answer -> {
                    nextDrops = now + SHORTEST_DROPS_REST_MILLIS;
                    serial.when(answer, (counts, failure) -> {
                        if (counts != null) {
                            own.forEach(call -> call.takeDrops(server, counts));
                        }
                    });
                });
            }
        });
    }
}
