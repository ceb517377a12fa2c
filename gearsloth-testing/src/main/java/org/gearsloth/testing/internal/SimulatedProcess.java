package org.gearsloth.testing.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.testing.internal.SimulatedGearmand.Ability;

/** A program with two connections to each of its job servers, as a client and as a worker, which it keeps up. */
public final class SimulatedProcess implements JobIntake {
    private static final long RECONNECT_MILLIS = 400;

    private final SimulatedTime time;
    private final LongSupplier latency;
    private final Map<SimulatedGearmand, SimulatedClient> clients = new LinkedHashMap<>();
    private final Map<SimulatedGearmand, Wire> clientWires = new LinkedHashMap<>();
    private final Map<SimulatedGearmand, Wire> workerWires = new LinkedHashMap<>();
    private final Map<SimulatedGearmand, Long> unreachableUntil = new LinkedHashMap<>();
    private final List<Slots> served = new ArrayList<>();
    private final Deque<Runnable> postponed = new ArrayDeque<>();
    private boolean alive = true;
    private boolean frozen;
    private int turn;

    /** {@code latency} gives the milliseconds that each packet takes. */
    public SimulatedProcess(SimulatedTime time, List<SimulatedGearmand> servers, LongSupplier latency) {
        this.time = time;
        this.latency = latency;
        for (SimulatedGearmand server : servers) {
            clients.put(server, new SimulatedClient(server));
            connectClient(server);
            connectWorker(server);
        }
    }

    public SimulatedTime time() {
        return time;
    }

    public List<Server> clients() {
        return List.copyOf(clients.values());
    }

    /** Serves a function on all its servers. A job stays open until the handler ends it, then or later. */
    public Slots serve(String function, int concurrency, Consumer<Assignment> handler) {
        Slots slots = new Slots(this, function, concurrency, handler);
        served.add(slots);
        workerWires.forEach((server, wire) -> wire.toServer(() -> server.canDo(new Ability(wire, slots))));
        return slots;
    }

    @Override
    public void serve(String function, Limits limits, Consumer<Assignment> handler) {
        serve(function, limits.jobs(), handler);
    }

    @Override
    public CompletableFuture<?> stopServing(String function) {
        return CompletableFuture.allOf(List.copyOf(served).stream()
                .filter(slots -> slots.function().equals(function))
                .map(Slots::stop)
                .toArray(CompletableFuture<?>[]::new));
    }

    /** Plans something that does not happen if the process has ended by then. */
    public void after(long millis, Runnable action) {
        time.after(millis, () -> execute(action));
    }

    public boolean isAlive() {
        return alive;
    }

    /** Ends it at once. */
    public void kill() {
        alive = false;
        clientWires.values().forEach(Wire::close);
        workerWires.values().forEach(Wire::close);
    }

    /** Stops it as SIGSTOP does, with its connections open. */
    public void freeze() {
        frozen = true;
    }

    public void thaw() {
        frozen = false;
        while (isRunning() && !postponed.isEmpty()) {
            postponed.remove().run();
        }
        if (isRunning()) {
            served.forEach(this::askForJobs);
        }
    }

    /** Breaks one of its connections to a server. */
    public void cut(SimulatedGearmand server, boolean asWorker) {
        Wire wire = (asWorker ? workerWires : clientWires).get(server);
        if (wire != null) {
            wire.sever();
        }
    }

    /** Breaks both its connections to a server, and lets no new one through for a time. */
    public void partition(SimulatedGearmand server, long millis) {
        unreachableUntil.merge(server, time.millis() + millis, Math::max);
        cut(server, false);
        cut(server, true);
    }

    boolean isRunning() {
        return alive && !frozen;
    }

    long latency() {
        return latency.getAsLong();
    }

    SimulatedClient client(SimulatedGearmand server) {
        return requireNonNull(clients.get(server));
    }

    void execute(Runnable action) {
        if (isRunning()) {
            action.run();
        } else if (alive) {
            postponed.add(action);
        }
    }

    /** Each server is asked first in turn, so that a busy one starves no other. */
    void askForJobs(Slots slots) {
        List<SimulatedGearmand> servers = new ArrayList<>(workerWires.keySet());
        Collections.rotate(servers, turn++);
        servers.forEach(
                server -> requireNonNull(workerWires.get(server)).toServer(() -> server.wake(slots.function())));
    }

    void unregister(Slots slots) {
        served.remove(slots);
        workerWires.forEach((server, wire) -> wire.toServer(() -> server.cannotDo(new Ability(wire, slots))));
    }

    private boolean reaches(SimulatedGearmand server) {
        return server.isUp() && time.millis() >= unreachableUntil.getOrDefault(server, Long.MIN_VALUE);
    }

    private void connectClient(SimulatedGearmand server) {
        if (!reaches(server)) {
            after(RECONNECT_MILLIS, () -> connectClient(server));
            return;
        }
        Wire wire = new Wire(this, server, () -> {
            clientWires.remove(server);
            client(server).lost();
            after(RECONNECT_MILLIS, () -> connectClient(server));
        });
        clientWires.put(server, wire);
        client(server).connected(wire);
    }

    private void connectWorker(SimulatedGearmand server) {
        if (!reaches(server)) {
            after(RECONNECT_MILLIS, () -> connectWorker(server));
            return;
        }
        Wire wire = new Wire(this, server, () -> {
            Wire lost = requireNonNull(workerWires.remove(server));
            List.copyOf(served).forEach(slots -> slots.lost(lost));
            after(RECONNECT_MILLIS, () -> connectWorker(server));
        });
        workerWires.put(server, wire);
        served.forEach(slots -> wire.toServer(() -> server.canDo(new Ability(wire, slots))));
    }
}
