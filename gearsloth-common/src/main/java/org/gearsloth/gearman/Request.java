package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A job to submit. The setters change this request and return it; a job takes its settings when it is submitted. */
public final class Request {
    /** Hears a worker's progress. */
    @FunctionalInterface
    public interface Progress {
        /**
         * Takes one report.
         *
         * @param numerator how much is done
         * @param denominator out of how much
         */
        void report(long numerator, long denominator);
    }

    final byte[] function;
    private final Function<Charset, byte[]> payload;
    private byte[] unique = Packet.EMPTY;
    private Priority priority = Priority.NORMAL;
    boolean background;

    @Nullable
    Duration timeout;

    long maxResultBytes = Long.MAX_VALUE;
    int keptBytes;

    Consumer<Payload> onData = data -> {};
    Consumer<Payload> onWarning = warning -> {};
    Progress onStatus = (numerator, denominator) -> {};

    private Request(byte[] function, Function<Charset, byte[]> payload) {
        this.function = Names.function(function);
        this.payload = payload;
    }

    /**
     * {@return a request with a text payload}
     *
     * @param function the function to call
     * @param payload sent in the client's charset
     */
    public static Request of(String function, String payload) {
        return new Request(function.getBytes(UTF_8), payload::getBytes);
    }

    /**
     * {@return a request with a binary payload}
     *
     * @param function the function to call
     * @param payload not copied, so leave it unchanged until the job has its handle
     */
    public static Request of(String function, byte[] payload) {
        return of(function.getBytes(UTF_8), payload);
    }

    /**
     * {@return a request to a function whose name need not be text}
     *
     * @param function the function to call
     * @param payload not copied, so leave it unchanged until the job has its handle
     */
    public static Request of(byte[] function, byte[] payload) {
        return new Request(function.clone(), charset -> payload);
    }

    /** {@return this request, as a job that outlives the client and reports nothing back} */
    public Request background() {
        background = true;
        return this;
    }

    /**
     * {@return this request, with a priority}
     *
     * @param priority {@link Priority#NORMAL} by default
     */
    public Request priority(Priority priority) {
        this.priority = priority;
        return this;
    }

    /**
     * {@return this request, with a unique id} It joins a queued or running job with the same function and id.
     *
     * @param id at most 63 bytes of UTF-8; {@code -} joins a job with the same payload, and an empty id joins none
     */
    public Request unique(String id) {
        unique = id.isEmpty() ? Packet.EMPTY : Names.id("A unique id", id);
        return this;
    }

    /**
     * {@return this request, with a time limit}
     *
     * @param timeout how long after submitting the job fails with {@link GearmanException.TimedOut}
     */
    public Request timeout(Duration timeout) {
        this.timeout = Builder.positive("timeout", timeout);
        return this;
    }

    /**
     * {@return this request, with a limit on what the worker sends back} A larger result, partial result, warning or
     * exception arrives empty, and is never held in memory.
     *
     * @param bytes no limit by default
     */
    public Request maxResultBytes(long bytes) {
        return maxResultBytes(bytes, 0);
    }

    /**
     * {@return the same, but of whatever is larger, the start arrives}
     *
     * @param bytes the limit
     * @param keptBytes how long that start is, from 0 up to the limit
     */
    public Request maxResultBytes(long bytes, int keptBytes) {
        maxResultBytes = Builder.positive("maxResultBytes", bytes);
        if (keptBytes < 0 || keptBytes > bytes) {
            throw new IllegalArgumentException("keptBytes must be from 0 to " + bytes + ": " + keptBytes);
        }
        this.keptBytes = keptBytes;
        return this;
    }

    /**
     * {@return this request, with a callback for partial results}
     *
     * @param callback must not block
     */
    public Request onData(Consumer<Payload> callback) {
        onData = callback;
        return this;
    }

    /**
     * {@return this request, with a callback for warnings}
     *
     * @param callback must not block
     */
    public Request onWarning(Consumer<Payload> callback) {
        onWarning = callback;
        return this;
    }

    /**
     * {@return this request, with a callback for progress}
     *
     * @param callback must not block
     */
    public Request onStatus(Progress callback) {
        onStatus = callback;
        return this;
    }

    boolean hasUnique() {
        return unique.length > 0;
    }

    Packet toPacket(Charset charset) {
        PacketType type = switch (priority) {
            case HIGH -> background ? PacketType.SUBMIT_JOB_HIGH_BG : PacketType.SUBMIT_JOB_HIGH;
            case NORMAL -> background ? PacketType.SUBMIT_JOB_BG : PacketType.SUBMIT_JOB;
            case LOW -> background ? PacketType.SUBMIT_JOB_LOW_BG : PacketType.SUBMIT_JOB_LOW;
        };
        return Packet.of(type, function, unique, payload.apply(charset));
    }
}
