package org.gearsloth.client;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.time.Dates;

/**
 * Where a stored task stands. {@link TaskInfo} tells more, and also of a task that has ended.
 *
 * @param id its id
 * @param state its state
 * @param function the function that it calls
 * @param at when it is next sent; empty if it is disabled
 * @param deliveries how many times it has been sent
 * @param lastError what last went wrong
 */
public record TaskStatus(
        String id, State state, String function, Optional<Instant> at, int deliveries, Optional<String> lastError) {
    private static final Set<String> NAMES = Set.of("id", "state", "func_name", "at", "deliveries", "last_error");

    /** The states of a stored task. */
    public enum State {
        /** Waits for its time. */
        SCHEDULED,
        /** Sent, and not known to have succeeded. */
        RUNNING,
        /** Kept, and not sent again unless it is rescheduled. */
        DISABLED
    }

    /** Throws {@link IllegalArgumentException} if the answer is no status. */
    static Optional<TaskStatus> parse(byte[] answer) {
        Fields fields = Fields.of(Json.parse(answer), NAMES);
        String state = required(fields, "state");
        if (state.equals("unknown")) {
            return Optional.empty();
        }
        return Optional.of(new TaskStatus(
                required(fields, "id"),
                State.valueOf(state.toUpperCase(Locale.ROOT)),
                required(fields, "func_name"),
                text(fields, "at").map(at -> Instant.ofEpochMilli(Dates.parse(at, ZoneOffset.UTC))),
                fields.count("deliveries"),
                text(fields, "last_error")));
    }

    static String required(Fields fields, String name) {
        return text(fields, name).orElseThrow(() -> fields.invalid(name, "is missing"));
    }

    static Optional<String> text(Fields fields, String name) {
        return Optional.ofNullable(fields.get(name)).map(Json::text);
    }
}
