package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.gearman.internal.IoThread;
import org.jspecify.annotations.Nullable;

/** One socket to a job server, with any number of requests in flight. One thread reads it and one writes it. */
final class Connection {
    private static final Packet PING = Packet.of(PacketType.ECHO_REQ, new byte[] {'?'});
    private static final int BEATS_PER_SILENCE = 8;
    private static final int LARGE_PACKET_BYTES = 4096;
    private static final long LARGE_BACKLOG_BYTES = 8 << 20;

    private final ServerAddress address;
    private final Settings settings;
    private final Socket socket;
    private final PacketReader reader;
    private final PacketWriter writer;
    private final Outbox outbox = new Outbox();
    private final AtomicInteger silentBeats = new AtomicInteger();
    private final int beatMillis;
    private @Nullable Session session;
    private volatile @Nullable GearmanException loss;

    /** Connects and exchanges an echo: a frozen server, or a proxy before a dead one, accepts connections too. */
    Connection(Socket socket, ServerAddress address, Settings settings) throws IOException {
        this.socket = socket;
        this.address = address;
        this.settings = settings;
        beatMillis = Sockets.millis(settings.silenceTimeout().dividedBy(BEATS_PER_SILENCE));
        Socket stream = Sockets.connect(socket, address, Sockets.millis(settings.connectTimeout()));
        reader = new PacketReader(new WatchedInput(stream.getInputStream()));
        // A long upload keeps our echo from the server, so its progress counts as a sign of life.
        writer = new PacketWriter(stream.getOutputStream(), () -> silentBeats.set(0));
        writer.write(PING);
        writer.flush();
        if (reader.read((type, bytes) -> bytes <= 1).type() != PacketType.ECHO_RES) {
            throw new ProtocolException("the peer is no Gearman server");
        }
        stream.setSoTimeout(beatMillis);
    }

    ServerAddress address() {
        return address;
    }

    Settings settings() {
        return settings;
    }

    boolean isOpen() {
        return loss == null;
    }

    void send(Packet packet) {
        outbox.add(packet, null);
    }

    void send(Packet request, Reply reply) {
        if (!outbox.add(request, reply)) {
            reply.failed(requireNonNull(loss));
        }
    }

    CompletableFuture<Packet> ask(Packet request) {
        CompletableFuture<Packet> answer = new Answer<>();
        send(request, Reply.into(answer, line -> {}));
        return answer;
    }

    /** An echo marks the end of the reply, because a function's name can imitate the dot that ends a list. */
    CompletableFuture<Packet> admin(String command, Consumer<String> lines) {
        CompletableFuture<Packet> end = new Answer<>();
        if (!outbox.add(Packet.of(PacketType.TEXT, command.getBytes(UTF_8)), PING, Reply.into(end, lines))) {
            end.completeExceptionally(requireNonNull(loss));
        }
        return end;
    }

    /** Completes when the server has taken in everything sent so far. */
    CompletableFuture<Packet> sync() {
        return ask(PING);
    }

    /**
     * Pushes back on a caller while the buffer is full. Callbacks go on, since answers wait behind them.
     *
     * @return false if the limit passed first
     */
    boolean awaitRoom(@Nullable Duration limit) {
        if (!outbox.isFull(settings.bufferBytes()) || IoThread.isCurrent()) {
            return true;
        }
        DeferredWakeups.release();
        boolean room =
                outbox.awaitRoom(settings.bufferBytes(), limit == null ? Deadline.never() : Deadline.after(limit));
        if (!room && Thread.currentThread().isInterrupted()) {
            throw new CancellationException("Interrupted while the buffer to " + address + " was full");
        }
        return room;
    }

    /** Reads until the connection ends, then fails all that waits on it, and returns why it ended. */
    GearmanException serve(Session session) {
        this.session = session;
        try {
            settings.threads()
                    .io("gearman-writer " + address, true, this::writeAll)
                    .start();
            DeferredWakeups.around(() -> readAll(session));
        } catch (RuntimeException | Error e) {
            // Such as a packet too large for the heap. The next connection may do better.
            settings.logger().log(System.Logger.Level.ERROR, "Cannot read from job server " + address, e);
            abort(e.toString(), e);
        } finally {
            GearmanException cause = abort("the reading thread failed", null);
            outbox.close().forEach(reply -> reply.failed(cause));
            session.ended(cause);
        }
        return requireNonNull(loss);
    }

    /** Ends the connection. The first reason given is the one reported. */
    synchronized GearmanException abort(String reason, @Nullable Throwable cause) {
        GearmanException first = loss;
        if (first == null) {
            first = new GearmanException.ConnectionLost("Lost job server " + address + ": " + reason, cause);
            loss = first;
            Sockets.close(socket);
        }
        return first;
    }

    private void readAll(Session session) {
        try {
            while (isOpen()) {
                readOne(session);
            }
        } catch (IOException e) {
            abort(String.valueOf(e.getMessage()), e);
        }
    }

    /** Callbacks may pass a flood of large packets on faster than they can be written, so reading then gives way. */
    private void readOne(Session session) throws IOException {
        Packet packet = reader.read(session);
        route(packet, session);
        if (packet.bodyLength() >= LARGE_PACKET_BYTES && outbox.isFull(LARGE_BACKLOG_BYTES)) {
            DeferredWakeups.release();
            outbox.awaitRoom(LARGE_BACKLOG_BYTES, Deadline.after(Duration.ofMillis(beatMillis)));
        }
    }

    private void route(Packet packet, Session session) throws ProtocolException {
        switch (packet.type()) {
            case TEXT -> expected(outbox.peekReply(), packet).line(packet.text(0));
            case JOB_CREATED, STATUS_RES, STATUS_RES_UNIQUE, ECHO_RES, OPTION_RES ->
                expected(outbox.nextReply(), packet).received(packet);
            case ERROR -> {
                GearmanException error = new GearmanException.ServerError(packet.text(0), packet.text(1));
                // This one is about a worker's result, which has no other answer.
                Reply reply = packet.text(0).equals("JOB_NOT_FOUND") ? null : outbox.nextReply();
                if (reply != null) {
                    reply.failed(error);
                } else {
                    settings.logger().log(System.Logger.Level.DEBUG, address + ": " + error.getMessage());
                }
            }
            default -> session.received(packet);
        }
    }

    private static Reply expected(@Nullable Reply reply, Packet packet) throws ProtocolException {
        if (reply == null) {
            throw new ProtocolException("the server sent " + packet.type() + " unasked");
        }
        return reply;
    }

    private void writeAll() {
        try {
            for (List<Packet> batch = outbox.take(); !batch.isEmpty(); batch = outbox.take()) {
                for (Packet packet : batch) {
                    writer.write(packet);
                }
                writer.flush();
                batch.clear();
            }
        } catch (IOException | InterruptedException e) {
            abort(String.valueOf(e.getMessage()), e);
        } finally {
            abort("the writing thread failed", null);
        }
    }

    /** The socket's input. Running dry is the moment to flush, and staying dry the moment to ask for an echo. */
    private final class WatchedInput extends InputStream {
        private final InputStream in;
        private long lastTick = System.nanoTime();

        WatchedInput(InputStream in) {
            this.in = in;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            if (session == null) {
                return in.read(buffer, offset, length);
            }
            while (true) {
                if (System.nanoTime() - lastTick >= MILLISECONDS.toNanos(beatMillis)) {
                    lastTick = System.nanoTime();
                    session.tick();
                }
                DeferredWakeups.release();
                try {
                    int count = in.read(buffer, offset, length);
                    silentBeats.set(0);
                    return count;
                } catch (SocketTimeoutException e) {
                    if (silentBeats.incrementAndGet() >= BEATS_PER_SILENCE) {
                        throw new IOException(
                                "silent for " + settings.silenceTimeout().toMillis() + " ms", e);
                    }
                    sync();
                }
            }
        }
    }
}
