package org.gearsloth.admin.internal.dashboard;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.web.Guard;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.engine.web.Response;
import org.gearsloth.engine.web.WebServer;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** The HTTP side of the dashboard: the page's files, and the calls that the page makes. */
public final class Dashboard {
    private static final String JSON = "application/json; charset=utf-8";
    private static final Pattern FILE = Pattern.compile("/([a-z]+\\.(html|css|js|svg))");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
    private static final Map<String, String> HEADERS = Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none';"
                    + " form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
            "Cross-Origin-Resource-Policy",
            "same-origin",
            "Referrer-Policy",
            "same-origin",
            "Cache-Control",
            "no-store");

    private record Route(String method, Function<Form, JsonBuilder> answer) {}

    private final Guard guard;
    private final Overview overview;
    private final Map<String, Route> routes;

    private Dashboard(Guard guard, Overview overview, Databases databases, Clock clock) {
        this.guard = guard;
        this.overview = overview;
        Function<Form, Filter> filters = form -> form.filter().withQueued(overview.queued());
        Lists lists = new Lists(databases, overview::workers, filters, clock);
        TaskCalls tasks = new TaskCalls(databases, overview::workers, clock);
        FunctionCalls functions = new FunctionCalls(databases.ledger());
        BulkCalls bulk = new BulkCalls(databases, filters, clock, overview::expire);
        routes = Map.ofEntries(
                route("GET", "overview", overview::json),
                route("GET", "failures", form -> overview.failures()),
                route("GET", "tasks", lists::tasks),
                route("GET", "history", lists::history),
                route("GET", "search", lists::search),
                route("GET", "again", lists::again),
                route("GET", "series", lists::series),
                route("GET", "groups", lists::groups),
                route("GET", "task", tasks::show),
                route("GET", "policies", form -> functions.policies()),
                route("GET", "count", bulk::count),
                route("GET", "progress", bulk::progress),
                route("POST", "run", tasks::run),
                route("POST", "repeat", tasks::repeat),
                route("POST", "cancel", tasks::cancel),
                route("POST", "bulk", bulk::start),
                route("POST", "pause", form -> functions.setPaused(form, true)),
                route("POST", "resume", form -> functions.setPaused(form, false)),
                route("POST", "policy", functions::setPolicy));
    }

    /** Serves until the process ends. */
    public static void start(
            InetSocketAddress address, Guard guard, Overview overview, Databases databases, Clock clock)
            throws IOException {
        new WebServer("dashboard", address).start(new Dashboard(guard, overview, databases, clock)::serve);
    }

    private void serve(HttpExchange exchange) throws IOException {
        Response response;
        try {
            response = respond(exchange);
        } catch (Refusal e) {
            response = error(e.status, e.getMessage());
        } catch (UsageException e) {
            response = error(400, e.getMessage());
        } catch (BadInputException e) {
            response = error(409, e.getMessage());
        } catch (StoreException e) {
            response = error(503, e.getMessage());
        } catch (RuntimeException e) {
            Logger.error(e, "A request for {} failed", exchange.getRequestURI().getPath());
            response = error(500, "The dashboard failed; its log has the cause");
        }
        HEADERS.forEach(exchange.getResponseHeaders()::set);
        response.send(exchange);
    }

    private static Response error(int status, @Nullable String message) {
        return new Response(
                status, JSON, new JsonBuilder().put("error", message).toBytes());
    }

    private Response respond(HttpExchange exchange) throws IOException {
        Headers request = exchange.getRequestHeaders();
        guard.checkHost(request, "start the dashboard with --allow-host");
        String path = exchange.getRequestURI().getRawPath();
        Route route = routes.get(path);
        String method = route == null ? "GET" : route.method();
        if (!exchange.getRequestMethod().replace("HEAD", "GET").equals(method)) {
            exchange.getResponseHeaders().set("Allow", method);
            throw new Refusal(405, "Only " + method + " is allowed here");
        }
        if (route == null) {
            // The files hold no data, and the page must load before it can ask for the token.
            return file(path.equals("/") ? "/index.html" : path);
        }
        guard.checkOrigin(request, method.equals("POST"));
        guard.checkToken(request);
        Form form = Form.parse(exchange.getRequestURI().getRawQuery());
        JsonBuilder answer = route.answer().apply(form);
        if (method.equals("POST")) {
            overview.expire();
        }
        return new Response(200, JSON, answer.toBytes());
    }

    private static Map.Entry<String, Route> route(String method, String name, Function<Form, JsonBuilder> answer) {
        return Map.entry("/api/" + name, new Route(method, answer));
    }

    private static Response file(String path) throws IOException {
        Matcher name = FILE.matcher(path);
        try (InputStream in = name.matches() ? Dashboard.class.getResourceAsStream(name.group(1)) : null) {
            if (in == null) {
                throw new Refusal(404, "There is no such page");
            }
            return new Response(200, TYPES.get(name.group(2)) + "; charset=utf-8", in.readAllBytes());
        }
    }
}
