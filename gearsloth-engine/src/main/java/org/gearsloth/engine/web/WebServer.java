package org.gearsloth.engine.web;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;

/** The JDK's HTTP server, set up so that slow and idle clients hold up no others and take bounded memory. */
public final class WebServer implements AutoCloseable {
    /** The JDK's buffers take some 25 KiB for each connection, so this many fill less than half of the heap. */
    public static final int MAX_CONNECTIONS =
            (int) Math.min(32_768, Runtime.getRuntime().maxMemory() / (56 << 10));

    private static final int MAX_BUSY_THREADS = Math.min(1024, MAX_CONNECTIONS / 4);
    private static final int BACKLOG = 4096;

    /** The JDK reads these system properties once, for all its servers. The times are in seconds. */
    private static final Map<String, Object> SETTINGS = Map.of(
            "sun.net.httpserver.nodelay",
            true,
            "sun.net.httpserver.maxReqTime",
            30,
            // A status may wait for a minute, and then for a database that is down.
            "sun.net.httpserver.maxRspTime",
            90,
            // A load balancer usually keeps an idle connection for 60 seconds, and should be the one to close it.
            "sun.net.httpserver.idleInterval",
            75,
            "sun.net.httpserver.maxReqHeaderSize",
            32 << 10,
            "sun.net.httpserver.maxIdleConnections",
            MAX_CONNECTIONS / 4,
            "jdk.httpserver.maxConnections",
            MAX_CONNECTIONS);

    private final HttpServer server;
    private final RequestThreads threads;

    /** Takes the port, and serves nothing yet. {@code name} is for the threads. */
    public WebServer(String name, InetSocketAddress address) throws IOException {
        SETTINGS.forEach((property, value) -> System.getProperties().putIfAbsent(property, value.toString()));
        server = HttpServer.create(address, BACKLOG);
        threads = new RequestThreads(name, MAX_BUSY_THREADS);
        server.setExecutor(threads);
    }

    /** Starts to serve. The handler may block, and may return with its exchange still open. */
    public void start(HttpHandler handler) {
        server.createContext("/", handler);
        server.start();
    }

    /** Runs work that may block on a client, such as sending an answer, on a thread of the server's. */
    public void execute(Runnable work) {
        threads.execute(work);
    }

    /** Closes the port and every connection. */
    @Override
    public void close() {
        server.stop(0);
        threads.stop();
    }
}
