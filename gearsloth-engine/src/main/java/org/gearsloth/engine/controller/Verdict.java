package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.model.Report;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Reads a worker's result. Only a steering object, and nothing but that, is other than a success. */
final class Verdict {
    private static final int MAX_STEERING_BYTES = 16 << 10;

    private Verdict() {}

    static Report of(ReceivedDelivery parcel, byte @Nullable [] result, long runMillis) {
        Report steered = result == null || !mayBeSteering(result) ? null : steering(parcel, result);
        if (steered != null) {
            return steered;
        }
        // One byte more than is kept shows that it was cut.
        byte[] kept = result == null || result.length <= Ended.MAX_BYTES
                ? result
                : Arrays.copyOf(result, Ended.MAX_BYTES + 1);
        return new Report.Done(parcel.id(), parcel.token(), kept, runMillis);
    }

    private static boolean mayBeSteering(byte[] result) {
        return result.length > "gearsloth".length()
                && result.length <= MAX_STEERING_BYTES
                && new String(result, UTF_8).contains("\"gearsloth\"");
    }

    private static @Nullable Report steering(ReceivedDelivery parcel, byte[] result) {
        try {
            Json order = onlyMember(Json.parse(result), "gearsloth");
            if (order != null && onlyMember(order, "snooze") != null) {
                long millis = Fields.of(order, Set.of("snooze")).nonNegativeMillis("snooze");
                return parcel.news(Report.Kind.SNOOZED, millis, "");
            }
            Json reason = order == null ? null : onlyMember(order, "give_up");
            return reason == null || reason.kind() != Json.Kind.STRING
                    ? null
                    : parcel.news(Report.Kind.GAVE_UP, 0, reason.text());
        } catch (BadInputException e) {
            return null;
        }
    }

    private static @Nullable Json onlyMember(Json object, String name) {
        if (object.kind() != Json.Kind.OBJECT) {
            return null;
        }
        List<String> names = new ArrayList<>();
        object.forEachMember((each, value) -> names.add(each.text()));
        Json value =
                names.equals(List.of(name)) ? Fields.of(object, Set.of(name)).get(name) : null;
        return value == null || value.kind() == Json.Kind.BOOLEAN ? null : value;
    }
}
