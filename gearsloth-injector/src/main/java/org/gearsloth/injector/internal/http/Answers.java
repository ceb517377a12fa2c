package org.gearsloth.injector.internal.http;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.Headers;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.web.Response;
import org.gearsloth.task.internal.json.JsonBuilder;

/** The API's responses. */
final class Answers {
    private static final Map<Integer, String> TITLES = Map.of(
            400, "Bad Request",
            401, "Unauthorized",
            403, "Forbidden",
            404, "Not Found",
            405, "Method Not Allowed",
            413, "Content Too Large",
            500, "Internal Server Error",
            503, "Service Unavailable");

    private Answers() {}

    static Response ok(byte[] json) {
        return new Response(200, "application/json", json);
    }

    static Response of(Status status) {
        return status.phase() == Phase.UNKNOWN
                ? problem(404, "There is no such task, and the history knows of none")
                : ok(status.toJson().toBytes());
    }

    /** An error in the form of RFC 9457. */
    static Response problem(int status, String detail) {
        JsonBuilder json = new JsonBuilder()
                .put("title", TITLES.get(status))
                .put("status", status)
                .put("detail", detail);
        return new Response(status, "application/problem+json", json.toBytes());
    }

    static Response description() throws IOException {
        try (InputStream in = requireNonNull(Answers.class.getResourceAsStream("openapi.json"))) {
            return ok(in.readAllBytes());
        }
    }

    /** Adds the headers that a status calls for. */
    static void addHeaders(Headers headers, int status) {
        headers.set("Cache-Control", "no-store");
        if (status == 401) {
            headers.set("WWW-Authenticate", "Bearer");
        } else if (status == 503) {
            headers.set("Retry-After", "1");
        }
    }
}
