package org.gearsloth.engine.web;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.io.OutputStream;

/** An answer to an HTTP request. */
public record Response(int status, String type, byte[] body) {
    /** The JDK's server keeps a buffer of twice its largest write for as long as the connection lives. */
    private static final int WRITE_BYTES = 4096;

    /** Sends this answer and ends the exchange. It blocks while the client does not read. */
    public void send(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", type);
            exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
            if (exchange.getRequestMethod().equals("HEAD")) {
                exchange.sendResponseHeaders(status, -1);
                return;
            }
            exchange.sendResponseHeaders(status, body.length);
            OutputStream out = exchange.getResponseBody();
            for (int from = 0; from < body.length; from += WRITE_BYTES) {
                out.write(body, from, Math.min(WRITE_BYTES, body.length - from));
            }
            out.flush();
            // A refused client may still be sending. If the connection were closed now, it would miss this answer.
            if (status >= 400 && exchange.getRequestBody().read() >= 0) {
                exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            }
        }
    }
}
