package org.gearsloth.system.mixed.app;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.time.Instant;

/**
 * What a client got for one request. Times are epoch milliseconds.
 *
 * @param text the result, or else why there is none
 */
public record Answer(String request, long asked, long answered, Kind kind, String text) {
    public enum Kind {
        ACCEPTED,
        REFUSED,
        /** The connection was lost, or the client gave up. The request may take effect or not. */
        UNANSWERED
    }

    public boolean isAccepted() {
        return kind == Kind.ACCEPTED;
    }

    /** A field of the status that was answered, or the empty text if there is no such field or no status. */
    public String field(String name) {
        JsonElement value =
                isAccepted() ? JsonParser.parseString(text).getAsJsonObject().get(name) : null;
        return value == null || value.isJsonNull()
                ? ""
                : value.isJsonPrimitive() ? value.getAsString() : value.toString();
    }

    @Override
    public String toString() {
        return "%.140s at %s was %s after %d ms: %.400s"
                .formatted(request, Instant.ofEpochMilli(asked), kind, answered - asked, text);
    }
}
