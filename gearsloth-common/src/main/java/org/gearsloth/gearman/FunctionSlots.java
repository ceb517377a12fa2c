package org.gearsloth.gearman;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.gearman.internal.RefusedJob;

/**
 * One function's share of a worker: how many jobs it may take, and from which server. Each function has connections of
 * its own, because a grab cannot name a function, and gearmand lets one function starve the others on a connection.
 */
final class FunctionSlots {
    private static final Packet GRAB = Packet.of(PacketType.GRAB_JOB_UNIQ);
    private static final Packet SLEEP = Packet.of(PacketType.PRE_SLEEP);
    private static final int MAX_GRABS_IN_FLIGHT = 256;

    private final System.Logger logger;
    private final byte[] name;
    private final FunctionOptions options;
    private final Consumer<WorkerJob> start;
    private final Deque<Source> sources = new ArrayDeque<>();
    /** Those that wait for memory, in order, or one server's small jobs would keep another's large one out. */
    private final Deque<Source> hungry = new ArrayDeque<>();

    private final CompletableFuture<Void> drained = new Answer<>();
    private final Runnable grabSoon = this::grab;
    private int openJobs;
    private int grabs;
    private long heldBytes;
    private boolean stopping;

    FunctionSlots(System.Logger logger, byte[] name, FunctionOptions options, Consumer<WorkerJob> start) {
        this.logger = logger;
        this.name = name;
        this.options = options;
        this.start = start;
    }

    synchronized Session serve(Connection connection) {
        Source source = new Source(connection);
        sources.add(source);
        connection.send(Packet.of(PacketType.CAN_DO, name));
        grab();
        return source;
    }

    synchronized void tellServers(Packet packet) {
        sources.forEach(source -> source.connection.send(packet));
    }

    /** Completes when the function is stopped and its open jobs have ended. */
    CompletableFuture<Void> drained() {
        return drained;
    }

    /** Takes no more jobs. CANT_DO would have the server requeue the open ones. */
    void stop() {
        synchronized (this) {
            stopping = true;
        }
        noteIfDrained();
    }

    void finished(int bytes) {
        synchronized (this) {
            openJobs--;
            heldBytes -= bytes;
            notifyAll();
            if (!stopping) {
                grab();
                return;
            }
        }
        noteIfDrained();
    }

    private void noteIfDrained() {
        synchronized (this) {
            if (!stopping || openJobs + grabs > 0) {
                return;
            }
        }
        drained.complete(null);
    }

    /** Deals the free places to the servers that may have jobs, in turn. */
    private synchronized void grab() {
        for (int passed = 0; !stopping && passed < sources.size() && openJobs + grabs < options.concurrency; ) {
            Source source = sources.remove();
            sources.add(source);
            if (source.wanted > 0) {
                source.wanted--;
                source.inFlight++;
                grabs++;
                source.connection.send(GRAB);
                passed = 0;
            } else {
                passed++;
            }
        }
    }

    /** One server's queue. As many grabs are in flight as have brought jobs, up to the first that brings none. */
    private final class Source implements Session {
        private final Connection connection;
        private int wanted = 1;
        private int inFlight;
        private int burst;
        private long reading;

        Source(Connection connection) {
            this.connection = connection;
        }

        @Override
        public boolean admit(PacketType type, long bytes) throws IOException {
            if (type != PacketType.JOB_ASSIGN_UNIQ) {
                return true;
            }
            if (bytes > options.maxPayloadBytes) {
                return false;
            }
            synchronized (FunctionSlots.this) {
                if (hungry.isEmpty() && fits(bytes)) {
                    reserve(bytes);
                    return true;
                }
                hungry.add(this);
            }
            DeferredWakeups.release();
            awaitMemory(bytes);
            return true;
        }

        private void awaitMemory(long bytes) throws IOException {
            BooleanSupplier served = () -> equals(hungry.peek()) && fits(bytes);
            synchronized (FunctionSlots.this) {
                while (!served.getAsBoolean()) {
                    if (!connection.isOpen() || Thread.currentThread().isInterrupted()) {
                        throw new InterruptedIOException("stopped while waiting for memory");
                    }
                    Deadline.after(Duration.ofSeconds(1)).await(FunctionSlots.this, served);
                }
                hungry.remove();
                reserve(bytes);
                FunctionSlots.this.notifyAll();
            }
        }

        private boolean fits(long bytes) {
            return heldBytes == 0 || heldBytes + bytes <= options.maxHeldBytes;
        }

        private void reserve(long bytes) {
            heldBytes += bytes;
            reading = bytes;
        }

        @Override
        public void received(Packet packet) {
            switch (packet.type()) {
                case JOB_ASSIGN_UNIQ -> assigned(packet);
                case NO_JOB -> ranDry();
                case NOOP -> woken();
                default -> connection.abort("the server sent a worker " + packet.type(), null);
            }
        }

        private void assigned(Packet packet) {
            synchronized (FunctionSlots.this) {
                answered();
                openJobs++;
                burst = Math.min(burst + 1, MAX_GRABS_IN_FLIGHT);
                reading = 0;
                wanted = Math.max(0, Math.min(burst + 1, MAX_GRABS_IN_FLIGHT) - inFlight);
            }
            // Not yet, since the answers that have come with this one may show that the queue is empty.
            DeferredWakeups.wake(grabSoon);
            WorkerJob job = new WorkerJob(new JobOrigin.Remote(FunctionSlots.this, connection), packet);
            if (packet.skipped() > 0) {
                String reason = "The request has " + packet.skipped() + " bytes, and the limit is "
                        + describe(options.maxPayloadBytes);
                logger.log(System.Logger.Level.DEBUG, new RefusedJob(job.function(), reason));
                job.fail(reason);
            } else {
                start.accept(job);
            }
        }

        private void ranDry() {
            synchronized (FunctionSlots.this) {
                answered();
                wanted = 0;
                if (inFlight == 0) {
                    connection.send(SLEEP);
                }
                grab();
            }
            noteIfDrained();
        }

        private void woken() {
            synchronized (FunctionSlots.this) {
                // Jobs tend to come in bursts of like size, and one round trip for the lot saves several.
                wanted = Math.max(1, Math.min(burst + burst / 2, MAX_GRABS_IN_FLIGHT - inFlight));
                burst = 0;
                grab();
            }
        }

        /** A server with --worker-wakeup wakes only some sleepers, and one of those may be stopping or gone. */
        @Override
        public void tick() {
            synchronized (FunctionSlots.this) {
                if (wanted == 0 && inFlight == 0) {
                    wanted = 1;
                    grab();
                }
            }
        }

        private void answered() {
            if (inFlight > 0) {
                inFlight--;
                grabs--;
            }
        }

        @Override
        public void ended(GearmanException cause) {
            synchronized (FunctionSlots.this) {
                sources.remove(this);
                hungry.remove(this);
                grabs -= inFlight;
                heldBytes -= reading;
                FunctionSlots.this.notifyAll();
                grab();
            }
            noteIfDrained();
        }
    }

    private static String describe(long bytes) {
        return bytes % (1 << 20) == 0 ? (bytes >> 20) + " MiB" : bytes + " bytes";
    }
}
