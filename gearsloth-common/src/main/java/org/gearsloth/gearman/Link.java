package org.gearsloth.gearman;

import static java.util.Objects.requireNonNullElseGet;

import java.io.IOException;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.gearman.internal.IoThread;
import org.jspecify.annotations.Nullable;

/** Keeps one connection to one server open, for as long as it takes. */
final class Link<S extends Session> {
    private final ServerAddress address;
    private final Settings settings;
    private final Presence presence;
    private final Function<Connection, S> sessions;
    private final Thread thread;
    private volatile @Nullable S session;
    private volatile @Nullable GearmanException failure;
    private @Nullable Connection connection;
    private @Nullable Socket socket;
    private boolean started;
    private boolean hurried;
    private boolean closed;
    private long attempts;

    Link(
            ServerAddress address,
            Settings settings,
            Presence presence,
            boolean daemon,
            Function<Connection, S> sessions) {
        this.address = address;
        this.settings = settings;
        this.presence = presence;
        this.sessions = sessions;
        thread = settings.threads().io("gearman-reader " + address, daemon, this::run);
    }

    synchronized void start() {
        if (!started && !closed) {
            started = true;
            thread.start();
        }
    }

    /** The session, while the server is up. */
    @Nullable
    S session() {
        return session;
    }

    /** The session, once the first attempt to connect has ended. */
    @Nullable
    S sessionOnceTried() {
        if (session == null && failure == null) {
            // Even a callback waits this once, or a client's first use from one would always fail.
            DeferredWakeups.release();
            awaitAttempt(0);
        }
        return session;
    }

    /** The session after an attempt made now, whatever is left of the recover time. */
    @Nullable
    S sessionAfterRetry() {
        DeferredWakeups.release();
        synchronized (this) {
            // A lost connection fails its jobs before it is cleared away, and their owners may be back already.
            if (connection == null || !connection.isOpen()) {
                hurried = true;
                notifyAll();
                if (!IoThread.isCurrent()) {
                    awaitAttempt(attempts);
                }
            }
            return connection != null && connection.isOpen() ? session : null;
        }
    }

    /** Why there is no session, for a request that is therefore not sent. */
    GearmanException failure() {
        GearmanException last = failure;
        return last != null
                ? GearmanException.ConnectionLost.beforeSending(String.valueOf(last.getMessage()), last.getCause())
                : GearmanException.ConnectionLost.beforeSending("Not connected to job server " + address, null);
    }

    /** Stops connecting, and completes when the server has taken in what was sent. */
    CompletableFuture<?> finish() {
        Connection open;
        synchronized (this) {
            closed = true;
            notifyAll();
            open = connection;
        }
        return open == null ? CompletableFuture.completedFuture(null) : open.sync();
    }

    synchronized void abort() {
        closed = true;
        notifyAll();
        if (connection != null) {
            connection.abort("closed by this program", null);
        } else if (socket != null) {
            Sockets.close(socket);
        }
    }

    private synchronized void awaitAttempt(long seen) {
        start();
        if (!thread.equals(Thread.currentThread())) {
            Deadline.after(settings.connectTimeout()).await(this, () -> attempts > seen || closed);
        }
    }

    private void run() {
        for (Socket next = nextSocket(); next != null; next = nextSocket()) {
            try {
                serve(new Connection(next, address, settings));
            } catch (IOException | RuntimeException e) {
                String reason = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
                GearmanException cause =
                        new GearmanException.ConnectionLost("Cannot reach job server " + address + ": " + reason, e);
                failure = cause;
                if (attempted(null, null)) {
                    presence.unreachable(address, cause);
                }
            } finally {
                Sockets.close(next);
            }
            recover();
        }
    }

    private void serve(Connection opened) {
        S started = sessions.apply(opened);
        if (!attempted(opened, started)) {
            opened.abort("closed by this program", null);
            failure = opened.serve(started);
            return;
        }
        presence.opened(address);
        try {
            failure = opened.serve(started);
        } finally {
            presence.ended(address, disconnected() ? requireNonNullElseGet(failure, this::failure) : null);
        }
    }

    private synchronized @Nullable Socket nextSocket() {
        socket = closed ? null : new Socket();
        return socket;
    }

    /** Returns whether the link is still wanted. */
    private synchronized boolean attempted(@Nullable Connection opened, @Nullable S started) {
        connection = opened;
        session = started;
        hurried = false;
        attempts++;
        notifyAll();
        return !closed;
    }

    /** Returns whether the link is still wanted. */
    private synchronized boolean disconnected() {
        connection = null;
        session = null;
        return !closed;
    }

    private synchronized void recover() {
        // The jitter keeps a fleet from returning to a restarted server all at once.
        long millis = Sockets.millis(settings.recoverTime());
        Thread.interrupted();
        Deadline.after(Duration.ofMillis(millis + ThreadLocalRandom.current().nextLong(millis / 2 + 1)))
                .await(this, () -> hurried || closed);
    }
}
