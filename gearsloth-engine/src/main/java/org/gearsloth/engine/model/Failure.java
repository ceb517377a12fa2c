package org.gearsloth.engine.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.gearsloth.store.Progress;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** One of a task's last errors. */
public record Failure(long at, String error) {
    private static final int MAX_KEPT = 10;
    private static final int MAX_JSON_BYTES = 50_000;
    private static final Set<String> FIELDS = Set.of("at", "error");

    /** Cuts a long error to what a row can hold. */
    static Failure of(long at, String error) {
        return new Failure(
                at,
                requireNonNull(Progress.scheduled(at, 0).withLastError(error).lastError()));
    }

    /** Reads what {@link #toJson} wrote. A damaged list gives as much as can be read, so that it stops nothing. */
    public static List<Failure> parse(String json) {
        List<Failure> failures = new ArrayList<>();
        try {
            Json array = Json.parse((json.isEmpty() ? "[]" : json).getBytes(UTF_8));
            if (array.kind() == Json.Kind.ARRAY) {
                array.forEachElement(element -> read(Fields.of(element, FIELDS)).ifPresent(failures::add));
            }
            return failures;
        } catch (BadInputException | DateTimeException | ArithmeticException damaged) {
            return failures;
        }
    }

    public static String toJson(List<Failure> failures) {
        return failures.stream()
                .map(failure -> new JsonBuilder()
                        .put("at", Dates.format(failure.at))
                        .put("error", failure.error)
                        .toString())
                .collect(Collectors.joining(",", "[", "]"));
    }

    /** Adds this error to a list in JSON, and drops the oldest that do not fit. */
    String appendTo(String json) {
        List<Failure> failures = parse(json);
        failures.add(this);
        while (failures.size() > MAX_KEPT || toJson(failures).getBytes(UTF_8).length > MAX_JSON_BYTES) {
            failures.remove(0);
        }
        return toJson(failures);
    }

    /** A task's last errors. Release 1.0 and plain adapters keep only the very last, and not its time. */
    public static List<Failure> of(StoredTask task) {
        Attempts attempts = task.attempts();
        List<Failure> errors = parse(attempts.errorsJson());
        return errors.isEmpty() && attempts.lastError() != null
                ? List.of(new Failure(Math.max(attempts.firstRun(), task.times().firstDue()), attempts.lastError()))
                : errors;
    }

    private static Optional<Failure> read(Fields fields) {
        Json at = fields.get("at");
        Json error = fields.get("error");
        return at == null || error == null
                ? Optional.empty()
                : Optional.of(new Failure(Instant.parse(at.text()).toEpochMilli(), error.text()));
    }
}
