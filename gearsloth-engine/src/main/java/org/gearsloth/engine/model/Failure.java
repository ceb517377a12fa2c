package org.gearsloth.engine.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** One of a task's last errors. */
public record Failure(long at, String error) {
    private static final int MAX_KEPT = 10;
    private static final int MAX_JSON_BYTES = 50_000;
    private static final Set<String> FIELDS = Set.of("at", "error");

    /** Reads what {@link #toJson} wrote, or the empty text. */
    public static List<Failure> parse(String json) {
        List<Failure> failures = new ArrayList<>();
        if (!json.isEmpty()) {
            Json.parse(json.getBytes(UTF_8)).forEachElement(element -> {
                Fields fields = Fields.of(element, FIELDS);
                failures.add(new Failure(
                        Instant.parse(requireNonNull(fields.get("at")).text()).toEpochMilli(),
                        requireNonNull(fields.get("error")).text()));
            });
        }
        return failures;
    }

    public static String toJson(List<Failure> failures) {
        return failures.stream()
                .map(failure -> new JsonBuilder()
                        .put("at", Dates.format(failure.at))
                        .put("error", failure.error)
                        .toString())
                .collect(Collectors.joining(",", "[", "]"));
    }

    /** Adds this one to some JSON, and drops the oldest that do not fit. */
    public String appendTo(String json) {
        List<Failure> failures = parse(json);
        failures.add(this);
        while (failures.size() > MAX_KEPT || toJson(failures).getBytes(UTF_8).length > MAX_JSON_BYTES) {
            failures.remove(0);
        }
        return toJson(failures);
    }
}
