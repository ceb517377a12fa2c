package org.gearsloth.gearman;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A submitted job. Both of its futures always complete, with a value or a {@link GearmanException}. They complete on
 * the thread that reads the connection, so what is chained to them must not block.
 */
public final class Job {
    private final CompletableFuture<String> handle = new Answer<>();
    private final CompletableFuture<Payload> result = new Answer<>();
    private final @Nullable JobServer server;
    private final @Nullable ClientSession session;
    private final Consumer<Payload> onData;
    private final Consumer<Payload> onWarning;
    private final Request.Progress onStatus;
    private final Settings settings;
    private final byte[] function;
    private final boolean background;
    private final long maxResultBytes;
    private final int keptBytes;
    private String lastWarning = "";
    private boolean ended;

    /** A {@link LocalJob} has no server. */
    Job(Request request, @Nullable JobServer server, @Nullable ClientSession session, Settings settings) {
        this.server = server;
        this.session = session;
        this.settings = settings;
        function = request.function;
        background = request.background;
        maxResultBytes = request.maxResultBytes;
        keptBytes = request.keptBytes;
        onData = request.onData;
        onWarning = request.onWarning;
        onStatus = request.onStatus;
    }

    /** {@return the server's name for the job, once it has created it} */
    public CompletableFuture<String> handle() {
        return handle;
    }

    /** {@return the worker's result} For a background job it is empty, and comes as soon as the job is created. */
    public CompletableFuture<Payload> result() {
        return result;
    }

    /** {@return the server that the job went to} A handle means nothing to any other. */
    public JobServer server() {
        return requireNonNull(server);
    }

    /** {@return what the server knows of the job now} */
    public CompletableFuture<JobStatus> status() {
        // Handles repeat after a server's restart, so only the job's own connection may ask.
        return handle.thenCompose(created -> requireNonNull(session).status(created));
    }

    /**
     * Takes the job back if no worker has it yet, and then cancels its result unless that has timed out. Other
     * clients that joined the job by its unique id see it fail.
     *
     * @return whether the job was taken back; if not, it goes on to its own result
     */
    public CompletableFuture<Boolean> withdraw() {
        return handle.thenCompose(created -> requireNonNull(session).withdraw(this, created, false));
    }

    /**
     * Does what {@link #withdraw} does, and if a worker has the job, keeps the server from giving it to another should
     * that worker drop it.
     *
     * @return whether the job was taken back; if not, its worker may still give it a result
     */
    public CompletableFuture<Boolean> cancel() {
        return handle.thenCompose(created -> requireNonNull(session).withdraw(this, created, true));
    }

    byte[] function() {
        return function;
    }

    boolean accepts(long bytes) {
        return bytes <= maxResultBytes;
    }

    int keptBytes() {
        return keptBytes;
    }

    boolean isBackground() {
        return background;
    }

    /** Whether the server has sent an outcome. The result can be done without one, after a timeout. */
    boolean hasEnded() {
        return ended;
    }

    void created(String name) {
        handle.complete(name);
        if (background) {
            result.complete(new Payload(Packet.EMPTY, settings.charset()));
        }
    }

    void fail(GearmanException cause) {
        handle.completeExceptionally(cause);
        result.completeExceptionally(cause);
    }

    void received(Packet packet, boolean last) {
        ended |= last;
        if (result.isDone()) {
            return;
        }
        Payload data = new Payload(packet.bytes(1), settings.charset());
        switch (packet.type()) {
            case WORK_COMPLETE -> result.complete(data);
            case WORK_EXCEPTION -> fail(new GearmanException.Raised(data));
            case WORK_FAIL -> {
                String reason = data.bytes().length > 0 ? data.excerpt() : lastWarning;
                fail(new GearmanException.Failed(reason.isEmpty() ? "The job failed" : "The job failed: " + reason));
            }
            case WORK_DATA -> settings.guard(() -> onData.accept(data));
            case WORK_WARNING -> {
                lastWarning = data.excerpt();
                settings.guard(() -> onWarning.accept(data));
            }
            default -> settings.guard(() -> onStatus.report(packet.number(1), packet.number(2)));
        }
    }
}
