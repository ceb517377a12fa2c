package org.gearsloth.testing.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.gearman.JobStatus;
import org.jspecify.annotations.Nullable;

/** A job as a {@link SimulatedGearmand} has it. */
public final class ServerJob {
    /** What its clients are sent. */
    sealed interface Packet {
        record Progress(long numerator, long denominator) implements Packet {}

        record Complete(byte[] result) implements Packet {}

        record Fail(String reason) implements Packet {}
    }

    /** A foreground submit. */
    record Client(Wire wire, Consumer<Packet> listener) {}

    final String handle;
    final Order order;
    final List<Client> clients = new ArrayList<>();
    private final String function;

    @Nullable
    Wire worker;

    int drops;
    long numerator;
    long denominator;
    /** It was cancelled, or its last client left. It stays known until a worker would get it. */
    boolean ignored;

    ServerJob(String handle, Order order) {
        this.handle = handle;
        this.order = order;
        function = new String(order.function(), UTF_8);
    }

    public String function() {
        return function;
    }

    public String unique() {
        return order.unique();
    }

    /** Whether it waits, and the next free worker would get it. */
    public boolean isQueued() {
        return worker == null && !ignored;
    }

    /** How often a worker has had it and gone away. */
    public int drops() {
        return drops;
    }

    public boolean isRunning() {
        return worker != null;
    }

    JobStatus status() {
        return new JobStatus(true, isRunning(), numerator, denominator);
    }

    void tell(Packet packet) {
        clients.forEach(client -> client.wire.toProcess(() -> client.listener.accept(packet)));
    }
}
