package org.gearsloth.testing.internal;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Payload;
import org.gearsloth.testing.internal.ServerJob.Packet;
import org.jspecify.annotations.Nullable;

/** A process's client connection to one job server. It answers as the Gearman library does. */
final class SimulatedClient implements Server {
    private final SimulatedGearmand server;
    /** What fails with the connection. */
    private final Set<CompletableFuture<?>> awaited = new LinkedHashSet<>();

    private @Nullable Wire wire;

    SimulatedClient(SimulatedGearmand server) {
        this.server = server;
    }

    void connected(Wire opened) {
        wire = opened;
    }

    void lost() {
        wire = null;
        List.copyOf(awaited).forEach(this::failAsLost);
    }

    @Override
    public boolean isConnected() {
        return wire != null;
    }

    @Override
    public Submitted submit(Order order) {
        return new Job(order, wire);
    }

    @Override
    public CompletableFuture<JobStatus> locate(String unique) {
        return ask(wire, () -> server.locate(unique));
    }

    @Override
    public CompletableFuture<List<FunctionStatus>> functions() {
        return ask(wire, server::functions);
    }

    @Override
    public CompletableFuture<Map<String, Integer>> drops() {
        return ask(wire, server::drops);
    }

    @Override
    public String toString() {
        return server.toString();
    }

    private <T> CompletableFuture<T> ask(@Nullable Wire on, Supplier<T> question) {
        CompletableFuture<T> answer = await(on);
        if (on != null) {
            on.toServer(() -> {
                T value = question.get();
                on.toProcess(() -> answer.complete(value));
            });
        }
        return answer;
    }

    @SuppressWarnings("CollectionUndefinedEquality") // By identity, and in a fixed order.
    private <T> CompletableFuture<T> await(@Nullable Wire on) {
        CompletableFuture<T> future = new CompletableFuture<>();
        if (on == null || !on.isOpen()) {
            failAsLost(future);
        } else {
            awaited.add(future);
            future.whenComplete((value, failure) -> awaited.remove(future));
        }
        return future;
    }

    private void failAsLost(CompletableFuture<?> future) {
        future.completeExceptionally(LibraryValues.connectionLost("No connection to " + server));
    }

    private final class Job implements Submitted {
        private final Order order;
        private final @Nullable Wire on;
        private final CompletableFuture<String> handle;
        private final CompletableFuture<Payload> result;
        private boolean ended;
        private boolean withdrawing;
        /** The failures heard while it is being withdrawn. One of them is the withdrawal's own. */
        private int failures;

        private String lastReason = "";

        Job(Order order, @Nullable Wire on) {
            this.order = order;
            this.on = on;
            handle = on == null
                    ? await(null)
                    : ask(on, () -> server.submit(order, new ServerJob.Client(on, this::received)));
            result = await(on);
            if (order.background()) {
                handle.thenRun(() -> result.complete(LibraryValues.payload(new byte[0])));
            }
        }

        @Override
        public CompletableFuture<String> handle() {
            return handle;
        }

        @Override
        public CompletableFuture<Payload> result() {
            return result;
        }

        @Override
        public CompletableFuture<JobStatus> status() {
            return handle.thenCompose(name -> ask(on, () -> server.status(name)));
        }

        @Override
        public CompletableFuture<Boolean> withdraw() {
            return withdraw(false);
        }

        @Override
        public CompletableFuture<Boolean> cancel() {
            return withdraw(true);
        }

        private CompletableFuture<Boolean> withdraw(boolean evenIfRunning) {
            return status().thenCompose(before -> {
                if (!(evenIfRunning ? before.known() : before.queued()) || withdrawing) {
                    return CompletableFuture.completedFuture(false);
                }
                withdrawing = true;
                failures = 0;
                CompletableFuture<Boolean> cancelled = ask(on, () -> server.cancel(handle.join()));
                return status().thenApply(after -> settle(cancelled.join(), after));
            });
        }

        private boolean settle(boolean cancelled, JobStatus status) {
            withdrawing = false;
            if (failures > (cancelled ? 1 : 0)) {
                received(new Packet.Fail(lastReason));
            }
            boolean withdrawn = cancelled && !status.running() && !ended;
            if (withdrawn) {
                result.cancel(false);
            }
            return withdrawn;
        }

        private void received(Packet packet) {
            if (packet instanceof Packet.Progress progress) {
                if (!result.isDone()) {
                    order.listener().status(progress.numerator(), progress.denominator());
                }
            } else if (packet instanceof Packet.Complete complete) {
                ended = true;
                result.complete(LibraryValues.payload(complete.result()));
            } else if (packet instanceof Packet.Fail fail) {
                lastReason = fail.reason().isEmpty() ? lastReason : fail.reason();
                if (withdrawing) {
                    failures++;
                } else {
                    ended = true;
                    result.completeExceptionally(
                            LibraryValues.failed("The job failed" + (lastReason.isEmpty() ? "" : ": " + lastReason)));
                }
            }
        }
    }
}
