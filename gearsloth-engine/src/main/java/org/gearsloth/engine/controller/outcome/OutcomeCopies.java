package org.gearsloth.engine.controller.outcome;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.JobStatus;
import org.jspecify.annotations.Nullable;

/**
 * Keeps copies of the outcomes that wait in job servers, until an ejector has ended their jobs. A server that dies or
 * hangs would take them with it, and their tasks would run again. Every method is a step of the controller.
 */
final class OutcomeCopies {
    static final int MAX_COPIES = 10_000;
    static final int MAX_BYTES = 8 << 20;

    /** Replacing a job takes two rounds, which must be less than an audit's doubt lasts. */
    static final long ROUND_MILLIS = 1000;

    private static final class Copy {
        final Order order;
        Server server;
        Submitted job;

        /** The last round's question. It fails if the job's connection is lost, or its server refused it. */
        @Nullable
        CompletableFuture<JobStatus> status;

        Copy(Order order, Server server, Submitted job) {
            this.order = order;
            this.server = server;
            this.job = job;
        }

        boolean isLost() {
            return status != null && status.isCompletedExceptionally();
        }

        boolean isEjected() {
            return status != null
                    && status.isDone()
                    && !isLost()
                    && !status.join().known();
        }
    }

    private final WorkerDirectory directory;
    private final Ticker ticker;
    private final List<Copy> copies = new ArrayList<>();
    private long bytes;
    private long nextRound = Long.MIN_VALUE;

    OutcomeCopies(WorkerDirectory directory, Ticker ticker) {
        this.directory = directory;
        this.ticker = ticker;
    }

    boolean isEmpty() {
        return copies.isEmpty();
    }

    /** Keeps a copy if there is room. The order must do no harm if it is carried out twice. */
    void add(Order order, Server server, Submitted job) {
        if (copies.size() < MAX_COPIES && bytes + order.payload().length <= MAX_BYTES) {
            copies.add(new Copy(order, server, job));
            bytes += order.payload().length;
        }
    }

    void sweep() {
        if (copies.isEmpty() || ticker.millis() < nextRound) {
            return;
        }
        nextRound = ticker.millis() + ROUND_MILLIS;
        copies.removeIf(Copy::isEjected);
        bytes = copies.stream().mapToLong(copy -> copy.order.payload().length).sum();
        List<Server> responsive = directory.responsive();
        copies.forEach(copy -> tend(copy, responsive));
    }

    private void tend(Copy copy, List<Server> responsive) {
        String function = new String(copy.order.function(), UTF_8);
        if (copy.isLost() || !responsive.contains(copy.server) || directory.isStranded(function, copy.server)) {
            Server server = directory.choose(function);
            if (server != null && responsive.contains(server) && (copy.isLost() || !server.equals(copy.server))) {
                // Where the job still stands, this one joins it by its unique id.
                copy.server = server;
                copy.job = server.submit(copy.order);
                copy.status = null;
            }
        }
        if (copy.status == null || (copy.status.isDone() && !copy.isLost())) {
            copy.status = copy.job.status();
        }
    }
}
