package org.gearsloth.task.internal.time;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Writes Java's times as the JSON values of a task or a request, and never as an earlier time. */
public final class JsonTimes {
    private JsonTimes() {}

    public static String date(Instant time) {
        if (time.isBefore(Instant.ofEpochMilli(Dates.MIN_MILLIS))
                || time.isAfter(Instant.ofEpochMilli(Dates.MAX_MILLIS))) {
            throw new BadInputException("\"at\" must lie in the years 0 to 9999: " + time);
        }
        return JsonBuilder.quote(Dates.format(time.plusNanos(999_999).toEpochMilli()));
    }

    public static String seconds(Duration span) {
        return BigDecimal.valueOf(span.getSeconds())
                .add(BigDecimal.valueOf(span.getNano(), 9))
                .stripTrailingZeros()
                .toPlainString();
    }
}
