package org.gearsloth.testing;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.client.GenericType;
import org.gearsloth.client.Scheduler;
import org.gearsloth.client.TaskInfo;
import org.gearsloth.client.TaskInfo.Phase;
import org.gearsloth.client.TaskInfo.StepCounts;
import org.gearsloth.client.TaskType;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.OnConflict;
import org.gearsloth.task.PayloadSource;
import org.gearsloth.task.StepList;
import org.gearsloth.task.Task;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Workflows, the options of keys, and policies, from Java and on the test scheduler. */
@Timeout(120)
class WorkflowsAndPoliciesTest {
    private static final TaskType<Integer, Integer> SQUARE = TaskType.of("square", Integer.class, Integer.class);
    private static final TaskType<List<String>, Integer> SUM =
            TaskType.of("sum", new GenericType<List<String>>() {}, new GenericType<Integer>() {});

    @AutoClose
    private final TestScheduler test = TestScheduler.start();

    private final Scheduler scheduler = test.scheduler();
    private final Instant start = test.clock().instant();
    private final List<String> runs = new ArrayList<>();

    @BeforeEach
    void register() {
        test.register("square", SQUARE.answering((number, job) -> number * number));
        test.register(
                "sum",
                SUM.answering((parts, job) ->
                        parts.stream().mapToInt(Integer::parseInt).sum()));
        test.register("note", job -> {
            note(job);
            job.complete();
        });
        test.register("broken", job -> {
            note(job);
            job.fail("out of paper");
        });
    }

    @Test
    void resultsPassFromStepToStepEachAtItsOwnTime() {
        StepList steps = new StepList()
                .thenAll(List.of(SQUARE.step().build(), SQUARE.task(4).build()))
                .then(SUM.step().input(PayloadSource.RESULT).after(ofHours(1)).build());
        String id =
                scheduler.submit(Task.builder("flow").payload("3").steps(steps).build());

        test.advance(ZERO);
        assertThat(info(id).phase()).isEqualTo(Phase.RUNNING);
        assertThat(info(id).steps()).contains(new StepCounts(3, 2, 0));
        assertThat(test.scheduled()).extracting(task -> task.task().function()).containsExactly("flow", "sum");
        assertThat(info(test.scheduled().get(1).id()).workflow()).contains(id);

        assertThat(scheduler.byId(id).await(ofDays(1)).flatMap(SUM::result)).contains(25);
        assertThat(test.clock().instant()).isEqualTo(start.plus(ofHours(1)));
    }

    @Test
    void aFailureCallsTheHookAndARetryGoesOnFromThere() {
        StepList steps = new StepList()
                .then(Task.builder("note").build())
                .then(Task.builder("broken").build());
        Task hook = Task.builder("note")
                .payload("dropped")
                .input(PayloadSource.STATUS)
                .build();
        String id = scheduler.submit(Task.builder("flow")
                .payload("p")
                .steps(steps)
                .deliveries(1)
                .onFailure(hook)
                .build());

        test.advance(ofHours(1));
        assertThat(info(id).steps()).contains(new StepCounts(2, 1, 1));
        assertThat(runs).hasSize(3).last().asString().contains(id, "out of paper");

        test.register("broken", job -> job.complete("mended"));
        scheduler.byId(id).reschedule(ofMinutes(5));
        assertThat(scheduler.byId(id).await(ofDays(1)).flatMap(TaskInfo::result))
                .contains(Payload.of("mended"));
        assertThat(runs).hasSize(3);
    }

    @Test
    void aWrongStepIsRefusedByItsPlace() {
        StepList steps = new StepList()
                .then(SQUARE.task(1).build())
                .thenAll(List.of(SQUARE.step().key("k").build()));

        assertThatThrownBy(Task.builder("flow").steps(steps)::build)
                .isInstanceOf(InvalidTaskException.class)
                .hasMessageContaining("steps[1][0]");
    }

    @Test
    void aKeyIsRememberedAndReplacementsWaitOnlySoLong() {
        Task once = Task.builder("square")
                .payload("2")
                .key("once")
                .remember(ofDays(1))
                .build();
        String first = scheduler.submit(once);
        test.advance(ofHours(23));
        assertThat(scheduler.submit(once)).isEqualTo(first);
        test.advance(ofHours(2));
        assertThat(scheduler.submit(once)).isNotEqualTo(first);

        List<String> ids = new ArrayList<>();
        for (String edit : List.of("a", "b", "c")) {
            ids.add(scheduler.submit(Task.builder("note")
                    .payload(edit)
                    .after(ofMinutes(5))
                    .key("edit", OnConflict.REPLACE)
                    .maxWait(ofMinutes(10))
                    .build()));
            test.advance(ofMinutes(3));
        }
        assertThat(scheduler.byId(ids.get(0)).await(ofHours(1)).map(TaskInfo::id))
                .contains(ids.get(2));
        assertThat(runs).containsExactly("c at PT25H10M");
    }

    @Test
    void aRateSpacesTasksOnTheTestsClock() {
        test.policy("note", "{\"rate\": \"2/h\"}");

        submit("a", "a", "b");
        test.advance(ofDays(1));

        assertThat(runs).containsExactly("a at PT0S", "a at PT30M", "b at PT1H");
    }

    @Test
    void soDoesEachGroupsRate() {
        test.policy("note", "{\"group_rate\": \"1/h\"}");

        submit("a", "a", "b");
        assertThat(test.scheduled()).hasSize(3);
        test.advance(ofDays(1));

        assertThat(runs).containsExactlyInAnyOrder("a at PT0S", "b at PT0S", "a at PT1H");
    }

    @Test
    void aFunctionsPolicyWinsOverTheDefault() {
        test.defaultPolicy("{\"deliveries\": 2, \"retry_delay\": \"1h\"}");
        test.policy("broken", "{\"retry_delay\": \"1m\"}");

        String id = scheduler.submit(Task.builder("broken").payload("x").build());
        test.advance(ofDays(1));

        assertThat(runs).containsExactly("x at PT0S", "x at PT1M");
        assertThat(info(id).phase()).isEqualTo(Phase.FAILED);
        assertThatThrownBy(() -> test.policy("note", "{\"rtae\": \"1/s\"}"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("rtae");
        assertThatThrownBy(() -> test.defaultPolicy("{\"concurrency\": 1}")).hasMessageContaining("no limits");
    }

    private void submit(String... groups) {
        for (String group : groups) {
            scheduler.submit(Task.builder("note").payload(group).group(group).build());
        }
    }

    private void note(WorkerJob job) {
        runs.add(job.payload().text() + " at "
                + Duration.between(start, test.clock().instant()));
    }

    private TaskInfo info(String id) {
        return scheduler.byId(id).info().orElseThrow();
    }
}
