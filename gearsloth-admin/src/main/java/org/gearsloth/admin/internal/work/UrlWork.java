package org.gearsloth.admin.internal.work;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Posts each job's payload to one URL, whose answer decides the outcome. */
public final class UrlWork implements Work {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
    private static final long POLL_MILLIS = 50;
    /** A controller keeps 1,000 bytes of a worker's warning, and the words around this text need room too. */
    private static final int ERROR_BYTES = 800;

    /** A snooze spends no delivery, so one of no length would call a struggling server in a tight loop. */
    private static final long SHORTEST_SNOOZE_MILLIS = 1000;

    private static final long LONGEST_SNOOZE_MILLIS = Duration.ofDays(365).toMillis();

    /** A connection that was closing already fails sooner than this. */
    private static final long CLOSING_NANOS = 2_000_000_000L;

    /** A permit for each answered post, whose connection the client may give to a later one. */
    private final Semaphore keptConnections = new Semaphore(0);

    private final URI url;
    private final @Nullable WebhookSecret secret;
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(CONNECT_TIMEOUT)
            .build();

    /** Throws {@link BadInputException} for a URL that cannot be used. The message never shows it. */
    public UrlWork(String url, @Nullable WebhookSecret secret) {
        this.secret = secret;
        try {
            this.url = HttpRequest.newBuilder(new URI(url.strip())).build().uri();
        } catch (URISyntaxException | IllegalArgumentException quotesTheUrl) {
            throw new BadInputException("the URL must be like http://HOST:PORT/PATH or https://HOST/PATH, with special"
                    + " characters percent-encoded and no underscore in the host");
        }
        if (this.url.getPort() > 65_535) {
            throw new BadInputException("the URL's port must be at most 65535");
        }
        if (this.url.getRawUserInfo() != null) {
            throw new BadInputException(
                    "the URL cannot hold a password, which other users would see; sign requests with --secret-file");
        }
    }

    @Override
    public Attempt begin(WorkerJob job, Output output) {
        byte[] payload = job.payload().bytes();
        // Any Gearman client may send a job, which then belongs to no task.
        String id = job.taskId().orElseGet(() -> UUID.randomUUID().toString());
        String timestamp = Long.toString(Instant.now().getEpochSecond());
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                // The client would copy a whole array at once, but reads a stream bit by bit.
                .POST(
                        payload.length == 0
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.fromPublisher(
                                        HttpRequest.BodyPublishers.ofInputStream(
                                                () -> new ByteArrayInputStream(payload)),
                                        payload.length))
                .header("Content-Type", contentType(payload))
                .header("User-Agent", "Gearsloth")
                .header("webhook-id", id)
                .header("webhook-timestamp", timestamp);
        if (secret != null) {
            request.header("webhook-signature", secret.sign(id, timestamp, payload));
        }
        return new Post(request.build(), output);
    }

    /** The path and the query are left out, since they may hold a secret. */
    @Override
    public String toString() {
        return url.getScheme() + "://" + url.getRawAuthority();
    }

    /** Web frameworks parse a body only if its type says JSON, and many take only an object or an array. */
    private static String contentType(byte[] payload) {
        try {
            Json.Kind kind = Json.parse(payload).kind();
            if (kind == Json.Kind.OBJECT || kind == Json.Kind.ARRAY) {
                return "application/json";
            }
        } catch (BadInputException notJson) {
            // It is sent as the bytes that it is.
        }
        return "application/octet-stream";
    }

    /** Reads the header's seconds or its date. */
    static Optional<Duration> retryAfter(String header, Instant now) {
        long millis;
        try {
            millis = header.matches("\\d+")
                    ? (long) (1000 * Double.parseDouble(header))
                    : Duration.between(now, DateTimeFormatter.RFC_1123_DATE_TIME.parse(header, Instant::from))
                            .toMillis();
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
        return Optional.of(
                Duration.ofMillis(Math.max(SHORTEST_SNOOZE_MILLIS, Math.min(millis, LONGEST_SNOOZE_MILLIS))));
    }

    private final class Post implements Attempt {
        private final Output output;
        private final HttpRequest request;
        private final long startedAt = System.nanoTime();
        private CompletableFuture<HttpResponse<Void>> exchange;
        private boolean mayBeOnKeptConnection;
        private volatile HttpResponse.@Nullable ResponseInfo head;

        Post(HttpRequest request, Output output) {
            this.request = request;
            this.output = output;
            exchange = send();
        }

        private CompletableFuture<HttpResponse<Void>> send() {
            mayBeOnKeptConnection = keptConnections.tryAcquire();
            return client.sendAsync(request, info -> {
                head = info;
                return HttpResponse.BodySubscribers.ofByteArrayConsumer(part -> part.ifPresent(this::keep));
            });
        }

        @Override
        public Optional<Outcome> poll() throws InterruptedException {
            try {
                exchange.get(POLL_MILLIS, MILLISECONDS);
                keptConnections.release();
            } catch (TimeoutException e) {
                // A body without end is read only as far as a result can reach.
                if (!output.isCut()) {
                    return Optional.empty();
                }
                abort();
            } catch (ExecutionException e) {
                // A server of HTTP/1.0 closes each connection unannounced, and the client may have used it again by
                // then.
                if (mayBeOnKeptConnection && head == null && System.nanoTime() - startedAt < CLOSING_NANOS) {
                    exchange = send();
                    return Optional.empty();
                }
                return Optional.of(new Failed("No whole answer from " + UrlWork.this + ": " + describe(e)));
            }
            HttpResponse.ResponseInfo answer = requireNonNull(head);
            return Optional.of(outcome(answer.statusCode(), answer.headers()));
        }

        @Override
        public String abort() {
            exchange.cancel(true);
            return "";
        }

        private void keep(byte[] part) {
            try {
                output.add(part, part.length);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private Outcome outcome(int status, HttpHeaders headers) {
            if (status / 100 == 2) {
                return new Succeeded();
            }
            Optional<Duration> snooze = headers.firstValue("Retry-After")
                    .filter(header -> status == 429 || status == 503)
                    .flatMap(header -> retryAfter(header.strip(), Instant.now()));
            if (snooze.isPresent()) {
                return new Snoozed(snooze.get());
            }
            String body = output.beginning(ERROR_BYTES).strip();
            String cause = "The URL answered " + status + (status / 100 == 3 ? ", and redirects are not followed" : "")
                    + (body.isEmpty() ? "" : ": " + body);
            return status == 410 ? new GaveUp(cause) : new Failed(cause);
        }
    }

    /** The client's exceptions for a failed connection have no message. */
    private static String describe(ExecutionException failure) {
        Throwable cause = requireNonNull(failure.getCause());
        if (cause instanceof ConnectException && cause.getMessage() == null) {
            for (Throwable inner = cause; inner != null; inner = inner.getCause()) {
                if (inner instanceof UnresolvedAddressException) {
                    return "its host cannot be found";
                }
            }
            return "the connection was refused, or the host is out of reach";
        }
        return requireNonNullElse(cause.getMessage(), cause.toString());
    }
}
