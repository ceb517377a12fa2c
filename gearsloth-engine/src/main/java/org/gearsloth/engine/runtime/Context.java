package org.gearsloth.engine.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.delivery.Transport;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.GearmanServer;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.gearman.ConnectionListener;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** What the roles of one process share. */
public final class Context implements AutoCloseable {
    private static final long ADDED_BYTES = 8192;
    private static final Duration RECOVER_TIME = Duration.ofMillis(400);
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(4);
    private static final int MAX_UNIQUE_BYTES = 63;
    private static final String LONG_UNIQUE = "The job's unique id has 64 bytes, at which the job server damages the"
            + " request; use at most " + MAX_UNIQUE_BYTES;

    private final Config config;
    private final Clock clock;
    private final GearmanClient client;
    private final GearmanWorker worker;
    private final Map<ServerAddress, GearmanServer> servers = new LinkedHashMap<>();
    private final Services services;
    private final @Nullable Ledger ledger;
    private final Meters meters;
    private final RequestLog requestLog = new RequestLog();
    private final Stalls stalls = new Stalls();
    private final Role.Running stallWatch;

    /** A controller alone has no {@code ledger}. */
    public Context(Config config, Clock clock, @Nullable Ledger ledger, Meters meters) {
        this.config = config;
        this.clock = clock;
        this.ledger = ledger;
        this.meters = meters;
        // The roles bound what they send by themselves, and must never be held up by one server.
        client = GearmanClient.builder()
                .servers(config.servers())
                .recoverTime(RECOVER_TIME)
                .connectTimeout(CONNECT_TIMEOUT)
                .bufferBytes(Long.MAX_VALUE)
                .logger(new LibraryLog(false, requestLog))
                .listener(new Announcer())
                .build();
        worker = GearmanWorker.builder()
                .servers(config.servers())
                .recoverTime(RECOVER_TIME)
                .connectTimeout(CONNECT_TIMEOUT)
                .bufferBytes(Long.MAX_VALUE)
                .logger(new LibraryLog(true, requestLog))
                .build();
        client.servers().forEach(server -> servers.put(server.address(), new GearmanServer(server)));
        WorkerDirectory directory = new WorkerDirectory(List.copyOf(servers.values()), Ticker.SYSTEM);
        JobIntake intake = new Intake();
        Transport transport = new Transport(directory, intake, maxDeliveryBytes());
        stallWatch = Loop.pausing("stall watch", stalls, new StallNotice(stalls, worker)::step);
        services = new Services(directory, intake, transport, clock, Ticker.SYSTEM, TaskIds::nonce, meters);
    }

    public Config config() {
        return config;
    }

    public Clock clock() {
        return clock;
    }

    public GearmanClient client() {
        return client;
    }

    public GearmanWorker worker() {
        return worker;
    }

    public Services services() {
        return services;
    }

    public Ledger ledger() {
        return requireNonNull(ledger, "This process has no database");
    }

    public Meters meters() {
        return meters;
    }

    /** The size of the largest task, with room for the fields that the runner adds. */
    public long maxDeliveryBytes() {
        return config.maxTaskBytes() + ADDED_BYTES;
    }

    /** Limits for a function whose open jobs may hold up to one request of the largest size, or many small ones. */
    public FunctionOptions limits(int concurrency) {
        return FunctionOptions.defaults()
                .concurrency(concurrency)
                .maxPayloadBytes(config.maxTaskBytes())
                .maxHeldBytes(config.maxTaskBytes());
    }

    /** Serves a function that answers bad input with a warning that names the cause, and a failure. */
    public void serve(String function, FunctionOptions options, Consumer<WorkerJob> handler) {
        worker.register(function, options, job -> {
            try {
                handler.accept(job);
            } catch (BadInputException e) {
                refuse(job, hasLongUnique(job) ? LONG_UNIQUE : String.valueOf(e.getMessage()));
            }
        });
    }

    /** The client's side of the server that a job came from. */
    public GearmanServer serverOf(WorkerJob job) {
        return requireNonNull(servers.get(job.server()));
    }

    public Stalls stalls() {
        return stalls;
    }

    public RequestLog requestLog() {
        return requestLog;
    }

    /** gearmand puts a NUL in place of a unique id's 64th byte, so that its own separator starts the payload. */
    private static boolean hasLongUnique(WorkerJob job) {
        byte[] payload = job.payload().bytes();
        return job.unique().getBytes(UTF_8).length >= MAX_UNIQUE_BYTES && payload.length > 0 && payload[0] == 0;
    }

    public void refuse(WorkerJob job, String reason) {
        requestLog.add("Refused a request to " + job.function(), reason);
        if (job.function().equals(Functions.SUBMIT) || job.function().equals(Functions.SUBMIT_MANY)) {
            meters.refused();
        }
        job.fail(reason);
    }

    /** Takes no more jobs for some functions, and waits for their open ones. */
    public void stopServing(Countdown time, String... functions) {
        Stream.of(functions).map(worker::unregister).toList().forEach(time::await);
    }

    @Override
    public void close() {
        stallWatch.stop(Countdown.of(Duration.ofSeconds(1)));
        worker.close(Duration.ZERO);
        client.close();
    }

    private final class Intake implements JobIntake {
        @Override
        public void serve(String function, Limits limits, Consumer<Assignment> handler) {
            FunctionOptions options = FunctionOptions.defaults()
                    .inline()
                    .concurrency(limits.jobs())
                    .maxPayloadBytes(limits.jobBytes())
                    .maxHeldBytes(limits.heldBytes());
            Context.this.serve(
                    function, options, job -> handler.accept(serverOf(job).assignment(job)));
        }

        @Override
        public CompletableFuture<?> stopServing(String function) {
            return worker.unregister(function);
        }
    }

    private final class Announcer implements ConnectionListener {
        @Override
        public void serverUp(ServerAddress address) {
            requireNonNull(servers.get(address)).server().version().thenAccept(version -> {
                GearmanServer.versionFault(version)
                        .ifPresent(fault -> Logger.warn("Job server {} is too old: {}", address, fault));
                GearmanServer.versionWarning(version)
                        .ifPresent(fault -> Logger.warn("Job server {} has a known fault: {}", address, fault));
            });
        }

        @Override
        public void connect() {
            Logger.debug("connect: a job server is up");
        }

        @Override
        public void disconnect() {
            Logger.debug("disconnect: no job server is up");
        }
    }
}
