package org.gearsloth.testing.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.testing.internal.ServerJob.Packet;

/** One function that a process serves, and the jobs of it that the process holds, from all its servers together. */
public final class Slots {
    private final SimulatedProcess process;
    private final String function;
    private final int concurrency;
    private final Consumer<Assignment> handler;
    private final Set<Held> held = new HashSet<>();
    private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
    private boolean stopping;

    Slots(SimulatedProcess process, String function, int concurrency, Consumer<Assignment> handler) {
        this.process = process;
        this.function = function;
        this.concurrency = concurrency;
        this.handler = handler;
    }

    /** Takes no more jobs. The servers list it until it has finished its last, or they would queue that again. */
    public CompletableFuture<?> stop() {
        stopping = true;
        unregisterIfDrained();
        return drained;
    }

    public boolean isEmpty() {
        return held.isEmpty();
    }

    String function() {
        return function;
    }

    long latency() {
        return process.latency();
    }

    boolean hasRoom() {
        return !stopping && held.size() < concurrency && process.isRunning();
    }

    void give(SimulatedGearmand server, Wire wire, ServerJob job) {
        Held assignment = new Held(server, wire, job);
        held.add(assignment);
        wire.toProcess(() -> {
            assignment.arrived = true;
            handler.accept(assignment);
        });
    }

    /** Frees the places of the jobs that were lost on their way here. */
    void lost(Wire wire) {
        List<Held> missing = new ArrayList<>(held);
        missing.removeIf(job -> job.arrived || !job.wire.equals(wire));
        missing.forEach(this::release);
    }

    private void release(Held job) {
        held.remove(job);
        process.askForJobs(this);
        unregisterIfDrained();
    }

    private void unregisterIfDrained() {
        if (stopping && held.isEmpty()) {
            process.unregister(this);
            drained.complete(true);
        }
    }

    private final class Held implements Assignment {
        private final SimulatedGearmand server;
        private final Wire wire;
        private final ServerJob job;
        private boolean arrived;

        Held(SimulatedGearmand server, Wire wire, ServerJob job) {
            this.server = server;
            this.wire = wire;
            this.job = job;
        }

        @Override
        public String function() {
            return function;
        }

        @Override
        public String unique() {
            return job.unique();
        }

        @Override
        public byte[] payload() {
            return job.order.payload();
        }

        @Override
        public Server server() {
            return process.client(server);
        }

        @Override
        public boolean isAbandoned() {
            return !wire.isOpen();
        }

        @Override
        public void sendStatus(int numerator, int denominator) {
            if (held.contains(this)) {
                wire.toServer(() -> server.progress(wire, job, numerator, denominator));
            }
        }

        @Override
        public void complete(byte[] result) {
            finish(new Packet.Complete(result));
        }

        @Override
        public void fail(String reason) {
            finish(new Packet.Fail(reason));
        }

        private void finish(Packet outcome) {
            if (held.contains(this)) {
                wire.toServer(() -> server.finish(wire, job, outcome));
                release(this);
            }
        }
    }
}
