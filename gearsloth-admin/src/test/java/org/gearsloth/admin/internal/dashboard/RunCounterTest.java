package org.gearsloth.admin.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.gearsloth.task.internal.TaskFields;
import org.junit.jupiter.api.Test;

class RunCounterTest {
    private static final long HOUR = 3_600_000;
    private static final long MONDAY = Instant.parse("2030-01-07T00:00:00Z").toEpochMilli();

    private final RunCounter counter = new RunCounter();

    @Test
    void aSpanHasItsEndAndNotItsStart() {
        assertThat(count("\"every\":\"1h\"", MONDAY, MONDAY + 24 * HOUR)).isEqualTo(24);
        assertThat(count("\"cron\":\"0 * * * *\"", MONDAY, MONDAY + 24 * HOUR)).isEqualTo(24);
        assertThat(count("\"every\":\"1h\"", MONDAY, MONDAY + HOUR - 1)).isZero();
    }

    @Test
    void eachScheduleHasItsOwnCount() {
        assertThat(count("\"cron\":\"0 9 * * MON-FRI\"", MONDAY, MONDAY + 168 * HOUR))
                .isEqualTo(5);
        assertThat(count("\"cron\":\"0 9 * * *\"", MONDAY, MONDAY + 168 * HOUR)).isEqualTo(7);
    }

    @Test
    void aSeriesThatStartsAfterASpanHasNoRunInIt() {
        assertThat(count("\"every\":\"1h\"", MONDAY + 48 * HOUR, MONDAY)).isZero();
        assertThat(count("\"cron\":\"0 * * * *\"", MONDAY + 48 * HOUR, MONDAY)).isZero();
    }

    private long count(String options, long after, long until) {
        TaskFields task = TaskFields.parse(("{\"func_name\":\"f\",\"gearsloth\":{" + options + "}}").getBytes(UTF_8));
        return counter.of(requireNonNull(task.options().recurrence()), MONDAY).applyAsLong(after, until);
    }
}
