package org.gearsloth.injector.internal.http;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.gearsloth.config.ConfigException;
import org.gearsloth.engine.config.HttpSettings;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.service.Caller;
import org.gearsloth.engine.service.RequestReader;
import org.gearsloth.engine.service.TaskRequest;
import org.gearsloth.engine.service.TaskService;
import org.gearsloth.engine.web.Guard;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.engine.web.Response;
import org.gearsloth.engine.web.WebServer;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.tinylog.Logger;

/**
 * Carries requests between HTTP and the service. A thread reads a request and hands it over, and another one sends the
 * answer, so a request that waits for a commit or for its task holds no thread.
 */
public final class HttpApi implements Role.Running {
    private static final String STOPPING = "The injector is stopping";

    private final Context context;
    private final TaskService service;
    private final RequestReader reader;
    private final Guard guard;
    private final boolean hasToken;
    private final Capacity capacity;
    private final WebServer server;
    /** The requests whose answers have not been sent. */
    private final Set<Call> open = ConcurrentHashMap.newKeySet();

    private volatile boolean stopping;

    /** Starts to serve, or throws {@link ConfigException}. */
    public HttpApi(HttpSettings settings, Context context, TaskService service) {
        this.context = context;
        this.service = service;
        reader = new RequestReader(context.clock());
        guard = new Guard(List.of(settings.address().getHostString()), settings.token());
        hasToken = settings.token() != null;
        capacity = new Capacity(context.config().maxTaskBytes(), WebServer.MAX_CONNECTIONS * 5 / 8);
        try {
            server = new WebServer("http", settings.address());
        } catch (IOException e) {
            throw cannotListen(settings, e);
        }
        server.start(this::serve);
        Logger.info("Serving the HTTP API on {}", settings);
    }

    /** Throws {@link ConfigException} if the API could not be served with these settings. */
    public static void check(HttpSettings settings) {
        String token = settings.token();
        if (token != null && !Guard.isToken(token)) {
            throw new ConfigException("http_token must be " + Guard.TOKEN_RULE);
        }
        if (token == null && Guard.needsToken(settings.address())) {
            throw new ConfigException("serving HTTP on " + settings + " requires a token; set the key http_token,"
                    + " GEARSLOTH_HTTP_TOKEN or GEARSLOTH_HTTP_TOKEN_FILE");
        }
        try (ServerSocket trial = new ServerSocket()) {
            trial.bind(settings.address());
        } catch (IOException e) {
            throw cannotListen(settings, e);
        }
    }

    /**
     * Sends new requests and those that only read to another injector, and waits for the rest. Whatever is still open
     * then loses its connection, because an error would claim that nothing was stored.
     */
    @Override
    public void stop(Countdown time) {
        stopping = true;
        open.stream().filter(call -> call.onlyReads).forEach(call -> call.endLater(Answers.problem(503, STOPPING)));
        synchronized (open) {
            time.await(open, open::isEmpty);
        }
        server.close();
    }

    private static ConfigException cannotListen(HttpSettings settings, IOException failure) {
        return new ConfigException("Cannot serve HTTP on " + settings + ": " + failure.getMessage(), failure);
    }

    private void serve(HttpExchange exchange) throws IOException {
        Call call = new Call(exchange);
        try {
            dispatch(call);
        } catch (Refusal e) {
            call.end(call.refusal(e.status, String.valueOf(e.getMessage())));
        } catch (BadInputException e) {
            call.end(call.refusal(400, String.valueOf(e.getMessage())));
        } catch (IOException e) {
            // The client has gone, or has stalled for too long. The server closes the connection.
            call.share.close();
            call.forget();
            throw e;
        } catch (RuntimeException e) {
            Logger.error(e, "An HTTP request failed");
            call.end(Answers.problem(500, "The injector failed; its log has the cause"));
        }
    }

    private void dispatch(Call call) throws IOException {
        Headers headers = call.exchange.getRequestHeaders();
        // No other site knows the token, so with one it does not matter by which name the server is called.
        if (!hasToken) {
            guard.checkHost(headers, "use localhost or an IP address, or set http_token");
        }
        guard.checkOrigin(headers, false);
        Route route = Route.of(call.exchange);
        if (route == Route.DESCRIPTION) {
            call.end(Answers.description());
            return;
        }
        guard.checkToken(headers);
        call.submits = route == Route.SUBMIT;
        JsonBuilder fields = route.parameters(call.exchange.getRequestURI());
        byte[] body = call.share.read(call.exchange);
        TaskRequest request = switch (route) {
            case STATUS, STATUS_BY_KEY -> reader.status(fields.toBytes());
            case CANCEL, CANCEL_BY_KEY -> reader.cancel(fields.toBytes());
            case RESCHEDULE, RESCHEDULE_BY_KEY -> reader.reschedule(withTime(fields, body));
            default -> submit(call, body);
        };
        if (request instanceof TaskRequest.Look look) {
            if (!look.waitTime().isZero()) {
                call.share.takeWait();
            }
            call.onlyReads = true;
        }
        // The call is listed before the flag is read, so a stop either refuses it here or finds it in the list.
        open.add(call);
        if (stopping) {
            throw new Refusal(503, STOPPING);
        }
        if (request instanceof TaskRequest.Submit submit) {
            service.submit(
                    submit, call.caller(receipt -> Answers.ok(receipt.toJson().toBytes())));
        } else {
            service.ask((TaskRequest.AboutTask) request, call.caller(Answers::of));
        }
    }

    private TaskRequest submit(Call call, byte[] body) {
        if (!Json.startsAsArray(body)) {
            return reader.submit(body);
        }
        call.share.takeBulk(body);
        return reader.submitMany(body);
    }

    /** Only the URL names the task, whatever else the body holds. */
    private static byte[] withTime(JsonBuilder fields, byte[] body) {
        Json time = Json.parse(body);
        if (time.kind() != Json.Kind.OBJECT) {
            throw new BadInputException("Expected a JSON object with \"at\" or \"after\", not " + time.excerpt());
        }
        return fields.putAll(time, name -> !name.equals("at") && !name.equals("after"))
                .toBytes();
    }

    /** One request, from its arrival until its answer is sent. */
    private final class Call {
        final HttpExchange exchange;
        final Capacity.Share share = capacity.share();
        private final AtomicBoolean ended = new AtomicBoolean();
        boolean submits;
        volatile boolean onlyReads;

        Call(HttpExchange exchange) {
            this.exchange = exchange;
        }

        <T> Caller<T> caller(Function<T, Response> response) {
            return new Caller<>() {
                @Override
                public void answer(T answer) {
                    endLater(response.apply(answer));
                }

                @Override
                public void refuse(Cause cause, String reason) {
                    endLater(refusal(cause == Cause.REJECTED ? 400 : 503, reason));
                }

                /** The JDK's server does not notice that a client has left, so only a stop abandons a request. */
                @Override
                public boolean endIfAbandoned() {
                    return ended.get();
                }
            };
        }

        Response refusal(int status, String reason) {
            context.requestLog().add("Refused an HTTP request", reason);
            if (submits) {
                context.meters().refused();
            }
            return Answers.problem(status, reason);
        }

        /** Sending may block, which the service's threads must not. */
        void endLater(Response response) {
            server.execute(() -> {
                try {
                    end(response);
                } catch (IOException e) {
                    Logger.debug("An HTTP client left before its answer: {}", e.getMessage());
                }
            });
        }

        void end(Response response) throws IOException {
            if (ended.getAndSet(true)) {
                return;
            }
            share.close();
            try {
                Answers.addHeaders(exchange.getResponseHeaders(), response.status());
                if (stopping) {
                    exchange.getResponseHeaders().set("Connection", "close");
                }
                response.send(exchange);
            } finally {
                forget();
            }
        }

        void forget() {
            open.remove(this);
            if (stopping) {
                synchronized (open) {
                    open.notifyAll();
                }
            }
        }
    }
}
