package org.gearsloth.engine.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Set;
import org.gearsloth.task.internal.Backoff;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * A function's limits, and the defaults for its tasks. A limit, a timeout, a count or an expiry of 0 is not set, and
 * neither is a delay of -1.
 *
 * @param json the policy as it was given
 */
public record Policy(
        String json,
        int concurrency,
        @Nullable Rate rate,
        int burst,
        int groupConcurrency,
        long retryDelayMillis,
        @Nullable Backoff backoff,
        long timeoutMillis,
        int deliveries,
        long expiresMillis,
        boolean history) {

    public static final Policy NONE = new Policy("{}", 0, null, 1, 0, -1, null, 0, 0, 0, true);

    public static final Set<String> NAMES = Set.of(
            "concurrency",
            "rate",
            "burst",
            "group_concurrency",
            "retry_delay",
            "backoff",
            "runner_retry_timeout",
            "runner_retry_count",
            "expires",
            "history");

    private static final int MAX_BYTES = 4096;

    /** Passes over names that it does not know, which a later release may have stored. */
    public static Policy parse(Json json) {
        Fields fields = Fields.of(json, NAMES);
        if (json.size() > MAX_BYTES) {
            throw new BadInputException("A policy has at most " + MAX_BYTES + " bytes");
        }
        Rate rate = rate(fields);
        if (rate == null && fields.get("burst") != null) {
            throw fields.invalid("burst", "needs a rate, as in \"rate\": \"100/m\", \"burst\": 10");
        }
        return new Policy(
                new String(json.utf8(), UTF_8),
                count(fields, "concurrency"),
                rate,
                Math.max(1, count(fields, "burst")),
                count(fields, "group_concurrency"),
                fields.get("retry_delay") == null ? -1 : fields.nonNegativeMillis("retry_delay"),
                Backoff.of(fields),
                length(fields, "runner_retry_timeout"),
                count(fields, "runner_retry_count"),
                length(fields, "expires"),
                history(fields));
    }

    /** Whether it bounds deliveries, which all runners must then count together. */
    public boolean hasLimits() {
        return concurrency > 0 || rate != null || groupConcurrency > 0;
    }

    private static @Nullable Rate rate(Fields fields) {
        Json text = fields.get("rate");
        Rate rate = text == null ? null : Rate.parse(text.text());
        if (text != null && rate == null) {
            throw fields.invalid("rate", "must be N/s, N/m, N/h or N/d with N at least 1, such as 100/m");
        }
        return rate;
    }

    private static int count(Fields fields, String name) {
        Json value = fields.get(name);
        if (value != null && !value.text().strip().matches("0*[1-9]\\d{0,8}(\\.0+)?")) {
            throw fields.invalid(name, "must be a whole number of at least 1, such as 10");
        }
        return fields.count(name);
    }

    private static long length(Fields fields, String name) {
        long millis = fields.nonNegativeMillis(name);
        if (millis == 0 && fields.get(name) != null) {
            throw fields.invalid(name, "must be a length of time above zero, such as 5m");
        }
        return millis;
    }

    private static boolean history(Fields fields) {
        Json value = fields.get("history");
        if (value != null && !Set.of("true", "false").contains(value.text())) {
            throw fields.invalid("history", "must be true or false");
        }
        return value == null || value.text().equals("true");
    }
}
