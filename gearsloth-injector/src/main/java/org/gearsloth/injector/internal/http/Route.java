package org.gearsloth.injector.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Excerpt;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** The requests that the API serves. A test holds {@code openapi.json} against this list. */
enum Route {
    SUBMIT("POST", "/v1/tasks"),
    STATUS("GET", "/v1/tasks/{id}", "wait"),
    CANCEL("DELETE", "/v1/tasks/{id}"),
    RESCHEDULE("PATCH", "/v1/tasks/{id}"),
    STATUS_BY_KEY("GET", "/v1/keys/{key}", "wait"),
    CANCEL_BY_KEY("DELETE", "/v1/keys/{key}"),
    RESCHEDULE_BY_KEY("PATCH", "/v1/keys/{key}"),
    DESCRIPTION("GET", "/v1/openapi.json");

    final String method;
    final String template;
    /** The one parameter that its query may have. */
    final @Nullable String queryParameter;
    /** The name of the field that the end of the path stands for. */
    final @Nullable String pathParameter;

    private final String prefix;

    Route(String method, String template) {
        this(method, template, null);
    }

    Route(String method, String template, @Nullable String queryParameter) {
        this.method = method;
        this.template = template;
        this.queryParameter = queryParameter;
        int brace = template.indexOf('{');
        prefix = brace < 0 ? template : template.substring(0, brace);
        pathParameter = brace < 0 ? null : template.substring(brace + 1, template.length() - 1);
    }

    /** Finds a request's route, or throws a {@link Refusal}. */
    static Route of(HttpExchange exchange) {
        String path = exchange.getRequestURI().getRawPath();
        String method = exchange.getRequestMethod().equals("HEAD") ? "GET" : exchange.getRequestMethod();
        List<String> allowed = new ArrayList<>();
        for (Route route : values()) {
            if (route.pathParameter == null ? path.equals(route.prefix) : path.startsWith(route.prefix)) {
                if (route.method.equals(method)) {
                    return route;
                }
                allowed.add(route.method);
            }
        }
        if (allowed.isEmpty()) {
            throw new Refusal(404, "There is no such path; " + DESCRIPTION.template + " lists them");
        }
        exchange.getResponseHeaders().set("Allow", String.join(", ", allowed));
        throw new Refusal(405, "This path takes only " + String.join(", ", allowed));
    }

    /** Gives the parameters in a URL as the fields that a Gearman request would have. */
    JsonBuilder parameters(URI url) {
        JsonBuilder fields = new JsonBuilder();
        if (pathParameter != null) {
            // Only in a query does a plus sign stand for a space.
            fields.put(
                    pathParameter,
                    decode(url.getRawPath().substring(prefix.length()).replace("+", "%2B")));
        }
        String query = url.getRawQuery();
        for (String pair : query == null ? new String[0] : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts[0].equals(queryParameter)) {
                fields.put(parts[0], parts.length == 2 ? decode(parts[1]) : "");
            } else if (!pair.isEmpty()) {
                throw new BadInputException("Unknown parameter " + Excerpt.of(parts[0]) + " in the URL; " + method + " "
                        + template + " takes " + (queryParameter == null ? "none" : "only " + queryParameter));
            }
        }
        return fields;
    }

    /** Bytes that are not UTF-8 are refused, because with replacement characters they could name another task. */
    private static String decode(String encoded) {
        byte[] bytes = URLDecoder.decode(encoded, ISO_8859_1).getBytes(ISO_8859_1);
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw new BadInputException("The URL must be percent-encoded UTF-8");
        }
    }
}
