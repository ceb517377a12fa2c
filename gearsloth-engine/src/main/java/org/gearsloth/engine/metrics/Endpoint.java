package org.gearsloth.engine.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import org.gearsloth.config.ConfigException;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.web.Response;
import org.gearsloth.engine.web.WebServer;
import org.jspecify.annotations.Nullable;

/** Serves {@code /metrics}, and the three paths that tell how the process is doing. */
public final class Endpoint implements AutoCloseable {
    private static final String TEXT = "text/plain; charset=utf-8";

    private final PrometheusRegistry registry;
    private final Health health;
    private final Readiness readiness;
    private final WebServer server;

    /** Takes the port, or throws {@link ConfigException}. A controller alone has no {@code ledger}. */
    public Endpoint(InetSocketAddress address, Counters counters, Context context, @Nullable Ledger ledger) {
        registry = counters.registry();
        health = new Health(context.client().servers(), ledger == null ? List.of() : ledger.stores(), context.stalls());
        readiness = new Readiness(health);
        health.register(registry);
        if (ledger != null) {
            registry.register(new Backlog(ledger, context.services().directory(), context.clock()));
        }
        try {
            server = new WebServer("metrics", address);
        } catch (IOException e) {
            throw new ConfigException(
                    "Cannot serve metrics on " + address.getHostString() + ":" + address.getPort() + ": "
                            + e.getMessage(),
                    e);
        }
        // This is before the database's first use, so that a long upgrade does not look like a dead process.
        server.start(exchange -> respond(exchange).send(exchange));
    }

    public Readiness readiness() {
        return readiness;
    }

    @Override
    public void close() {
        server.close();
    }

    private Response respond(HttpExchange exchange) throws IOException {
        if (!Set.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
            exchange.getResponseHeaders().set("Allow", "GET, HEAD");
            return text(405, "Only GET and HEAD are served");
        }
        String path = exchange.getRequestURI().getPath();
        if (readiness.isStarting() && (path.equals("/metrics") || path.equals("/healthz"))) {
            // Both would use the database, which may be in the middle of an upgrade.
            return verdict(readiness.faults());
        }
        return switch (path) {
            case "/metrics" -> metrics();
            case "/healthz" -> verdict(health.faults());
            case "/readyz" -> verdict(readiness.faults());
            case "/livez" -> verdict(List.of());
            default -> text(404, "The paths are /metrics, /healthz, /readyz and /livez");
        };
    }

    private Response metrics() throws IOException {
        PrometheusTextFormatWriter writer = PrometheusTextFormatWriter.create();
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        writer.write(text, registry.scrape());
        return new Response(200, writer.getContentType(), text.toByteArray());
    }

    private static Response verdict(List<String> faults) {
        return faults.isEmpty() ? text(200, "ok") : text(503, String.join("\n", faults));
    }

    private static Response text(int status, String lines) {
        return new Response(status, TEXT, (lines + "\n").getBytes(UTF_8));
    }
}
