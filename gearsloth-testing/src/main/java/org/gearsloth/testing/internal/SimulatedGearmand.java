package org.gearsloth.testing.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Priority;
import org.gearsloth.testing.internal.ServerJob.Packet;
import org.jspecify.annotations.Nullable;

/** A job server that keeps its jobs in memory, and treats them as gearmand 1.1.20 does. */
public final class SimulatedGearmand {
    private static final JobStatus UNKNOWN = new JobStatus(false, false, 0, 0);

    /** One connection's offer to work on a function. */
    record Ability(Wire wire, Slots slots) {}

    private static final class Function {
        final Map<Priority, Deque<ServerJob>> queues = new EnumMap<>(Priority.class);
        final List<Ability> abilities = new ArrayList<>();
        boolean waking;
        int running;
    }

    private final String name;
    private final SimulatedTime time;
    private final Set<Wire> wires = new LinkedHashSet<>();
    private final Map<String, Function> functions = new LinkedHashMap<>();
    private final Map<String, ServerJob> jobs = new LinkedHashMap<>();
    private final Map<String, List<ServerJob>> byUnique = new HashMap<>();
    private Consumer<ServerJob> watcher = job -> {};
    private boolean up = true;
    private long handles;

    public SimulatedGearmand(String name, SimulatedTime time) {
        this.name = name;
        this.time = time;
    }

    public boolean isUp() {
        return up;
    }

    /** Forgets every job, and ends every connection. */
    public void stop() {
        up = false;
        wires.forEach(Wire::sever);
        wires.clear();
        functions.clear();
        jobs.clear();
        byUnique.clear();
        handles = 0;
    }

    public void start() {
        up = true;
    }

    public Collection<ServerJob> jobs() {
        return Collections.unmodifiableCollection(jobs.values());
    }

    /** Tells {@code watcher} of each job that joins a queue, new or dropped by its worker. */
    public void watch(Consumer<ServerJob> watcher) {
        this.watcher = watcher;
    }

    @Override
    public String toString() {
        return name;
    }

    void connected(Wire wire) {
        wires.add(wire);
    }

    void disconnected(Wire wire) {
        wires.remove(wire);
        functions.values().forEach(function -> function.abilities.removeIf(ability -> ability.wire.equals(wire)));
        for (ServerJob job : List.copyOf(jobs.values())) {
            if (job.clients.removeIf(client -> client.wire().equals(wire)) && job.clients.isEmpty()) {
                job.ignored = true;
            }
            if (wire.equals(job.worker)) {
                function(job.function()).running--;
                job.worker = null;
                job.drops++;
                job.numerator = 0;
                job.denominator = 0;
                enqueue(job);
            }
        }
    }

    /** Returns the handle of a new job, or of the one that has the same function and unique id. */
    String submit(Order order, ServerJob.Client client) {
        String function = new String(order.function(), UTF_8);
        ServerJob job = byUnique.getOrDefault(order.unique(), List.of()).stream()
                .filter(other -> other.function().equals(function))
                .findFirst()
                .orElseGet(() -> create(order));
        if (!order.background()) {
            job.clients.add(client);
        }
        return job.handle;
    }

    JobStatus status(String handle) {
        ServerJob job = jobs.get(handle);
        return job == null ? UNKNOWN : job.status();
    }

    JobStatus locate(String unique) {
        List<ServerJob> found = byUnique.get(unique);
        return found == null ? UNKNOWN : found.get(0).status();
    }

    /** Its clients are told that it failed, but a worker that has it runs on. Returns whether it was known. */
    boolean cancel(String handle) {
        ServerJob job = jobs.get(handle);
        if (job != null) {
            job.ignored = true;
            job.tell(new Packet.Fail(""));
            wake(job.function());
        }
        return job != null;
    }

    List<FunctionStatus> functions() {
        List<FunctionStatus> rows = new ArrayList<>();
        functions.forEach((function, its) -> rows.add(new FunctionStatus(
                function,
                its.queues.values().stream().mapToInt(Deque::size).sum(),
                its.running,
                its.abilities.size())));
        return rows;
    }

    Map<String, Integer> drops() {
        Map<String, Integer> drops = new HashMap<>();
        jobs.values().stream().filter(job -> job.drops > 0).forEach(job -> drops.put(job.handle, job.drops));
        return drops;
    }

    void canDo(Ability ability) {
        function(ability.slots.function()).abilities.add(ability);
        wake(ability.slots.function());
    }

    void cannotDo(Ability ability) {
        function(ability.slots.function()).abilities.remove(ability);
    }

    void progress(Wire worker, ServerJob job, long numerator, long denominator) {
        if (worker.equals(job.worker)) {
            job.numerator = numerator;
            job.denominator = denominator;
            job.tell(new Packet.Progress(numerator, denominator));
        }
    }

    void finish(Wire worker, ServerJob job, Packet outcome) {
        if (worker.equals(job.worker)) {
            function(job.function()).running--;
            job.tell(outcome);
            forget(job);
        }
    }

    /** Lets the function's free workers ask for jobs, which takes them a moment. */
    void wake(String name) {
        Function function = function(name);
        if (!function.waking && !function.abilities.isEmpty()) {
            function.waking = true;
            time.after(function.abilities.get(0).slots.latency(), () -> {
                function.waking = false;
                if (function.equals(functions.get(name))) {
                    assign(function);
                }
            });
        }
    }

    private void assign(Function function) {
        while (true) {
            Ability free = function.abilities.stream()
                    .filter(ability -> ability.wire.isOpen() && ability.slots.hasRoom())
                    .findFirst()
                    .orElse(null);
            ServerJob job = free == null ? null : take(function);
            if (free == null || job == null) {
                return;
            }
            // Workers take turns.
            function.abilities.remove(free);
            function.abilities.add(free);
            function.running++;
            job.worker = free.wire;
            free.slots.give(this, free.wire, job);
        }
    }

    private @Nullable ServerJob take(Function function) {
        for (Deque<ServerJob> queue : function.queues.values()) {
            for (ServerJob job = queue.poll(); job != null; job = queue.poll()) {
                if (!job.ignored) {
                    return job;
                }
                forget(job);
            }
        }
        return null;
    }

    private ServerJob create(Order order) {
        ServerJob job = new ServerJob("H:" + ++handles, order);
        jobs.put(job.handle, job);
        if (!order.unique().isEmpty()) {
            byUnique.computeIfAbsent(order.unique(), unique -> new ArrayList<>())
                    .add(job);
        }
        enqueue(job);
        return job;
    }

    private void enqueue(ServerJob job) {
        function(job.function())
                .queues
                .computeIfAbsent(job.order.priority(), priority -> new ArrayDeque<>())
                .add(job);
        watcher.accept(job);
        wake(job.function());
    }

    private void forget(ServerJob job) {
        jobs.remove(job.handle);
        byUnique.computeIfPresent(job.unique(), (unique, same) -> same.remove(job) && same.isEmpty() ? null : same);
    }

    private Function function(String name) {
        return functions.computeIfAbsent(name, unknown -> new Function());
    }
}
