package org.gearsloth.testkit;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/** Forwards TCP to a loopback port as if the server were some distance away. It does not limit the bandwidth. */
public final class LatencyProxy implements AutoCloseable {
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final ServerSocket listener;
    private final int target;
    private final long oneWayNanos;

    private LatencyProxy(ServerSocket listener, int target, Duration roundTrip) {
        this.listener = listener;
        this.target = target;
        oneWayNanos = roundTrip.toNanos() / 2;
    }

    /** Starts forwarding from a free port to the given one. Each direction takes half of the round trip. */
    public static LatencyProxy to(int port, Duration roundTrip) {
        try {
            ServerSocket listener = new ServerSocket(0, 128, InetAddress.getByName(Ports.HOST));
            LatencyProxy proxy = new LatencyProxy(listener, port, roundTrip);
            thread(proxy::accept).start();
            return proxy;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the port for clients. */
    public int port() {
        return listener.getLocalPort();
    }

    @Override
    public void close() {
        shut(listener);
        sockets.forEach(this::shut);
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                connect(listener.accept());
            } catch (IOException closed) {
                // The loop's condition tells whether this was the end.
            }
        }
    }

    private void connect(Socket client) {
        sockets.add(client);
        try {
            Socket server = new Socket(Ports.HOST, target);
            sockets.add(server);
            server.setTcpNoDelay(true);
            client.setTcpNoDelay(true);
            thread(() -> forward(client, server)).start();
            thread(() -> forward(server, client)).start();
        } catch (IOException down) {
            shut(client);
        }
    }

    /** One thread writes the chunks, and then the close, in the order in which they were read. */
    private void forward(Socket from, Socket to) {
        ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor(LatencyProxy::thread);
        byte[] buffer = new byte[65536];
        try {
            InputStream in = from.getInputStream();
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                byte[] chunk = Arrays.copyOf(buffer, count);
                writer.schedule(() -> write(to, chunk), oneWayNanos, NANOSECONDS);
            }
        } catch (IOException lost) {
            // The other end learns of it from the close below.
        }
        writer.schedule(() -> shut(to), oneWayNanos, NANOSECONDS);
        writer.shutdown();
    }

    private void write(Socket to, byte[] chunk) {
        try {
            to.getOutputStream().write(chunk);
        } catch (IOException lost) {
            shut(to);
        }
    }

    private void shut(Closeable socket) {
        sockets.remove(socket);
        try {
            socket.close();
        } catch (IOException ignored) {
            // It is of no more use either way.
        }
    }

    private static Thread thread(Runnable work) {
        Thread thread = new Thread(work, "testkit-latency");
        thread.setDaemon(true);
        return thread;
    }
}
