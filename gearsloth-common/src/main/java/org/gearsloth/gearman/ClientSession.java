package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** The foreground jobs of one client connection, by handle. Only the reading thread touches them. */
final class ClientSession implements Session {
    /** The jobs that share a handle. The server sends every packet once for each, so they take turns. */
    private static final class Waiters {
        final Deque<Job> jobs = new ArrayDeque<>(1);
        boolean mayVanish;
        boolean seenAtTick;
    }

    private final Connection connection;
    private final Map<String, Waiters> waiting = new HashMap<>();
    /** For each job that is being withdrawn, the failures seen meanwhile. One of them is the withdrawal's own. */
    private final Map<Job, List<Packet>> withdrawing = new ConcurrentHashMap<>();

    private final AtomicBoolean versionAsked = new AtomicBoolean();

    /** Whether the server is gearmand 2, on which a cancelled job must not be left in its queue. */
    private boolean discardsCancelled;

    ClientSession(Connection connection) {
        this.connection = connection;
        // Without this option, an exception looks like a plain failure.
        connection.ask(Packet.of(PacketType.OPTION_REQ, "exceptions".getBytes(UTF_8)));
    }

    Connection connection() {
        return connection;
    }

    void submit(Job job, Request request) {
        boolean mayJoin = request.hasUnique();
        Packet packet = request.toPacket(connection.settings().charset());
        if (!connection.awaitRoom(request.timeout)) {
            job.fail(new GearmanException.TimedOut(requireNonNull(request.timeout)));
            return;
        }
        connection.send(packet, new Reply() {
            @Override
            public void received(Packet created) {
                String handle = created.text(0);
                if (!job.isBackground()) {
                    Waiters waiters = waiting.computeIfAbsent(handle, key -> new Waiters());
                    waiters.jobs.add(job);
                    waiters.mayVanish |= mayJoin;
                }
                job.created(handle);
            }

            @Override
            public void failed(GearmanException cause) {
                job.fail(cause);
            }
        });
    }

    CompletableFuture<JobStatus> status(String handle) {
        return connection
                .ask(Packet.of(PacketType.GET_STATUS, Names.id("A handle", handle)))
                .thenApply(JobStatus::of);
    }

    /** The server cancels running jobs too, and lets them finish, so only the status afterwards tells what happened. */
    CompletableFuture<Boolean> withdraw(Job job, String handle, boolean evenIfRunning) {
        if (!versionAsked.getAndSet(true)) {
            connection.admin("version", line -> discardsCancelled = line.startsWith("OK 2."));
        }
        CompletableFuture<Boolean> withdrawn = new Answer<>();
        onReader(Packet.of(PacketType.GET_STATUS, handle.getBytes(UTF_8)), withdrawn, before -> {
            JobStatus status = JobStatus.of(before);
            if (!(evenIfRunning ? status.known() : status.queued())
                    || withdrawing.putIfAbsent(job, new ArrayList<>()) != null) {
                withdrawn.complete(false);
                return;
            }
            List<String> answer = new ArrayList<>();
            connection.admin("cancel job " + handle, answer::add);
            if (discardsCancelled) {
                discardCancelled(job.function());
            }
            onReader(
                    Packet.of(PacketType.GET_STATUS, handle.getBytes(UTF_8)),
                    withdrawn,
                    after -> withdrawn.complete(
                            settleWithdrawal(job, handle, answer.contains("OK"), JobStatus.of(after))));
        });
        return withdrawn;
    }

    /**
     * Has the server discard the cancelled jobs at the front of a function's queue. It does so when a worker goes to sleep.
     * For a worker of several functions, gearmand 2.0.0 can then discard a job of another function instead, and run the
     * cancelled one. So this connection goes to sleep first, as a worker of the one function. It takes no job.
     */
    private void discardCancelled(byte[] function) {
        connection.send(Packet.of(PacketType.CAN_DO, function));
        connection.send(Packet.of(PacketType.PRE_SLEEP));
        connection.send(Packet.of(PacketType.CANT_DO, function));
    }

    private boolean settleWithdrawal(Job job, String handle, boolean cancelled, JobStatus status) {
        List<Packet> failures = requireNonNull(withdrawing.remove(job));
        if (failures.size() > (cancelled ? 1 : 0)) {
            job.received(failures.get(failures.size() - 1), true);
        }
        boolean withdrawn = cancelled && !status.running() && !job.hasEnded();
        Waiters waiters = waiting.get(handle);
        if (waiters != null) {
            waiters.mayVanish = true;
            if ((withdrawn || job.hasEnded()) && waiters.jobs.remove(job) && waiters.jobs.isEmpty()) {
                waiting.remove(handle);
            }
        }
        if (withdrawn) {
            job.result().cancel(false);
        }
        return withdrawn;
    }

    /** Unlike a future's callback, {@code then} is sure to run on the reading thread, before any later packet. */
    private void onReader(Packet request, CompletableFuture<?> failing, Consumer<Packet> then) {
        connection.send(request, new Reply() {
            @Override
            public void received(Packet answer) {
                then.accept(answer);
            }

            @Override
            public void failed(GearmanException cause) {
                failing.completeExceptionally(cause);
            }
        });
    }

    @Override
    public boolean admit(PacketType type, byte[] first, long bytes) {
        return switch (type) {
            case WORK_COMPLETE, WORK_FAIL, WORK_EXCEPTION, WORK_DATA, WORK_WARNING -> {
                Waiters waiters = waiting.get(new String(first, UTF_8));
                yield waiters != null && waiters.jobs.element().accepts(bytes);
            }
            default -> true;
        };
    }

    @Override
    public int keptBytes(byte[] first) {
        Waiters waiters = waiting.get(new String(first, UTF_8));
        return waiters == null ? 0 : waiters.jobs.element().keptBytes();
    }

    @Override
    public void received(Packet packet) {
        switch (packet.type()) {
            case WORK_COMPLETE, WORK_FAIL, WORK_EXCEPTION -> deliver(packet, true);
            case WORK_DATA, WORK_WARNING, WORK_STATUS -> deliver(packet, false);
            case NOOP -> {
                // It answers the sleep in discardCancelled, if other jobs are queued.
            }
            default -> connection.abort("the server sent a client " + packet.type(), null);
        }
    }

    private void deliver(Packet packet, boolean last) {
        String handle = packet.text(0);
        Waiters waiters = waiting.get(handle);
        if (waiters == null) {
            return;
        }
        Job job = waiters.jobs.remove();
        List<Packet> failures = packet.type() == PacketType.WORK_FAIL ? withdrawing.get(job) : null;
        if (!last || failures != null) {
            waiters.jobs.add(job);
        } else if (waiters.jobs.isEmpty()) {
            waiting.remove(handle);
        }
        if (failures != null) {
            failures.add(packet);
        } else {
            job.received(packet, last);
        }
    }

    /** A submit that joins an abandoned job is dropped with it in silence, so such jobs are asked after. */
    @Override
    public void tick() {
        waiting.forEach((handle, waiters) -> {
            if (waiters.mayVanish && waiters.seenAtTick) {
                onReader(Packet.of(PacketType.GET_STATUS, handle.getBytes(UTF_8)), new Answer<>(), answer -> {
                    if (!JobStatus.of(answer).known() && waiting.remove(handle, waiters)) {
                        waiters.jobs.forEach(
                                job -> job.fail(new GearmanException.Failed("The job server dropped the job")));
                    }
                });
            }
            waiters.seenAtTick = true;
        });
    }

    @Override
    public void ended(GearmanException cause) {
        waiting.values().forEach(waiters -> waiters.jobs.forEach(job -> job.fail(cause)));
        waiting.clear();
    }
}
