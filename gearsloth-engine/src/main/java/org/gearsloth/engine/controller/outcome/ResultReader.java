package org.gearsloth.engine.controller.outcome;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.Set;
import java.util.regex.Pattern;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Turns a worker's result into a report. Any result is a success, unless it is exactly one of the steering objects. */
public final class ResultReader {
    /** How much of a result is looked at to see whether it may steer, and the size of the largest snooze or give_up. */
    private static final int HEAD_BYTES = 16 << 10;

    /** For text in ISO 8859-1, in which a byte order mark is three letters. */
    private static final Pattern STEPS_START =
            Pattern.compile("(?:\u00ef\u00bb\u00bf)?\\s*+\\{\\s*+\"gearsloth\"\\s*+:\\s*+\\{\\s*+\"steps\"\\s*+:");

    private final TaskRef task;
    private final String token;
    private final int resultBytes;

    /** A success is reported with one byte more than {@code resultBytes} at most, which shows that it was cut. */
    public ResultReader(TaskRef task, String token, int resultBytes) {
        this.task = task;
        this.token = token;
        this.resultBytes = resultBytes;
    }

    /** {@code result} is null if the controller succeeded without a result from the worker. */
    public Report read(byte @Nullable [] result, long runMillis) {
        Report steered = result == null ? null : steering(result, runMillis);
        if (steered != null) {
            return steered;
        }
        byte[] kept = result == null || result.length <= resultBytes ? result : Arrays.copyOf(result, resultBytes + 1);
        return new Report.Done(task, token, kept, runMillis);
    }

    private @Nullable Report steering(byte[] result, long runMillis) {
        String head = new String(result, 0, Math.min(result.length, HEAD_BYTES), ISO_8859_1);
        if (!head.contains("\"gearsloth\"")) {
            return null;
        }
        if (STEPS_START.matcher(head).lookingAt()) {
            return steps(result, runMillis);
        }
        try {
            Json order = result.length > HEAD_BYTES ? null : onlyMember(Json.parse(result), "gearsloth");
            Json length = order == null ? null : onlyMember(order, "snooze");
            if (order != null
                    && length != null
                    && length.kind() != Json.Kind.NULL
                    && length.kind() != Json.Kind.BOOLEAN) {
                return news(Kind.SNOOZED, Fields.of(order, Set.of("snooze")).nonNegativeMillis("snooze"), "");
            }
            Json reason = order == null ? null : onlyMember(order, "give_up");
            return reason == null || reason.kind() != Json.Kind.STRING ? null : news(Kind.GAVE_UP, 0, reason.text());
        } catch (BadInputException e) {
            return null;
        }
    }

    /** A result that starts as steps do and cannot be read fails its task. As a success, it would skip them in silence. */
    private @Nullable Report steps(byte[] result, long runMillis) {
        try {
            Json order = onlyMember(Json.parse(result), "gearsloth");
            return order == null || onlyMember(order, "steps") == null
                    ? null
                    : new Report.Steps(task, token, result, runMillis);
        } catch (BadInputException e) {
            // Of a result past the limit, exactly this much arrives.
            String cause = result.length == resultBytes + 1
                    ? "they are larger than the " + (Order.MAX_RESULT_BYTES >> 20) + " MiB that a result may have"
                    : e.getMessage();
            return news(Kind.GAVE_UP, 0, "The steps in its result cannot be read: " + cause);
        }
    }

    private Report news(Kind kind, long millis, String text) {
        return new Report.News(task, token, kind, millis, text);
    }

    private static @Nullable Json onlyMember(Json object, String name) {
        if (object.kind() != Json.Kind.OBJECT) {
            return null;
        }
        Json[] value = new Json[1];
        int[] members = new int[1];
        object.forEachMember(
                (each, its) -> value[0] = ++members[0] == 1 && each.text().equals(name) ? its : null);
        return value[0];
    }
}
