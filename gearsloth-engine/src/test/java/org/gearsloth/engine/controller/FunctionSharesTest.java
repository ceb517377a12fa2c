package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.task.internal.TaskFields;
import org.junit.jupiter.api.Test;

class FunctionSharesTest {
    private final FunctionShares shares = new FunctionShares(new JobIntake.Limits(100, 10_000, 100_000));

    @Test
    void aFunctionGetsHalfOfTheFreePlacesHoweverManyRunnersSendIt() {
        assertThat(fill(task("first", 0))).isBetween(50, 51);
        assertThat(fill(task("second", 0))).isBetween(24, 26);
        assertThat(shares.add(task("third", 0))).isTrue();
    }

    @Test
    void andHalfOfTheFreeBytes() {
        assertThat(fill(task("large", 10_000))).isEqualTo(5);
    }

    @Test
    void theNewestTasksOfFunctionsWithoutWorkersGiveWay() {
        List<TaskFields> held = IntStream.range(0, 10)
                .mapToObj(n -> task(n == 9 ? "served" : "absent" + n, 9900))
                .toList();
        held.forEach(shares::add);

        assertThat(shares.surplus(
                        held, task -> task, task -> !task.functionName().equals("served")))
                .extracting(TaskFields::functionName)
                .containsExactly("absent7", "absent8");
    }

    /** Returns how many copies of a task fit. */
    private int fill(TaskFields task) {
        int count = 0;
        while (shares.add(task)) {
            count++;
        }
        shares.remove(task);
        return count;
    }

    private static TaskFields task(String function, int payloadBytes) {
        return TaskFields.parse("{\"func_name\":\"%s\",\"payload\":\"%s\"}"
                .formatted(function, "x".repeat(payloadBytes))
                .getBytes(UTF_8));
    }
}
