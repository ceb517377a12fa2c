package org.gearsloth.engine.jobs;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Asks a job server how often workers have dropped its jobs. The only command that tells, {@code show jobs}, lists the
 * jobs of all clients and holds them all up meanwhile. So the more jobs a server has, the less often it is asked.
 */
public final class DropCounts {
    /** A server takes about 1.4 microseconds to list a job, so all the processes of one role use 0.3% of its time. */
    private static final double REST_MILLIS_PER_JOB = 0.5;

    private final WorkerDirectory directory;
    private final Ticker ticker;
    private final String role;
    private final Map<Server, Long> restUntil = new ConcurrentHashMap<>();

    /** {@code role} is a function that each process of the asking role serves, so that they can share the time. */
    public DropCounts(WorkerDirectory directory, Ticker ticker, String role) {
        this.directory = directory;
        this.ticker = ticker;
        this.role = role;
    }

    /** How long a server is left alone after it has answered. */
    public long restMillis(Server server) {
        return (long) (REST_MILLIS_PER_JOB * directory.jobs(server) * Math.max(1, directory.workers(role)));
    }

    /** The drops by handle, of the jobs that have any. It is empty while the server rests or has yet to answer. */
    public Optional<CompletableFuture<Map<String, Integer>>> ask(Server server) {
        if (ticker.millis() < restUntil.getOrDefault(server, Long.MIN_VALUE)) {
            return Optional.empty();
        }
        restUntil.put(server, Long.MAX_VALUE);
        // The server answers in order, so its number of jobs is known by the time that the rest is set.
        directory.refresh(1000);
        return Optional.of(server.drops()
                .whenComplete((drops, failure) -> restUntil.put(server, ticker.millis() + restMillis(server))));
    }
}
