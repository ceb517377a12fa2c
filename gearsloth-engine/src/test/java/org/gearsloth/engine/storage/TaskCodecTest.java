package org.gearsloth.engine.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.FiredSpans;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskFields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TaskCodecTest {
    private static final long NOW = 1_000_000;
    private static final CurrentDelivery WATCHED =
            new CurrentDelivery("token", NOW + 9, 9, true, 5, new CurrentDelivery.Work(1, 2));
    private static final CurrentDelivery LEASE = new CurrentDelivery("", NOW + 9, 9, false, 0, null);
    private static final Attempts FAILED_ONCE =
            Attempts.none(5).plusDelivery(NOW - 9).withError("no", NOW - 8).withLast(Attempts.Last.FAILED);

    static Stream<StoredTask> tasks() {
        TaskFields fields = TaskFields.parse("""
                {"func_name": "f", "gearsloth": {"key": "k", "on_conflict": "replace", "remember": 1, "max_wait": 2, "group": "g"}}""".getBytes(UTF_8));
        StoredTask fresh = StoredTask.submitted("id", fields, NOW - 500, NOW - 100);
        StoredTask tried = fresh.with(FAILED_ONCE).with(new DueTimes(1, 2, 3));
        BitSet bits = BitSet.valueOf(new long[] {5});
        WorkflowProgress progress = new WorkflowProgress(
                new StepIds("prefix"),
                true,
                9,
                new WorkflowProgress.Stage(1, 2, 4, 3, bits, new BitSet(), 77),
                WorkflowProgress.Mode.VERIFY);
        return Stream.of(
                fresh,
                fresh.in(new TaskState.Waiting(NOW - 100, NOW + 5)),
                fresh.in(new TaskState.Blocked("earlier"))
                        .with(Relations.NONE.withOwner(new Relations.OfSeries("series", "a\n\"key"))),
                fresh.in(new TaskState.Staged(NOW)),
                fresh.in(new TaskState.SavedResult()),
                fresh.with(Relations.NONE.withSeries(
                        new SeriesProgress(new FiredSpans(List.of(1L, 2L)), List.of("a", "b"), List.of("c"), true))),
                fresh.in(new TaskState.RunningSteps(NOW))
                        .with(new Relations(new Relations.OfWorkflow("outer", 7, true), null, progress)),
                tried.in(new TaskState.Retrying(NOW + 1)),
                tried.in(new TaskState.WaitingInGroup(3, 0)),
                tried.in(new TaskState.Waiting(2, 0)).with(FAILED_ONCE.withLast(Attempts.Last.LOST)),
                tried.in(new TaskState.Running(WATCHED)).with(FAILED_ONCE.plusDelivery(NOW)),
                tried.in(new TaskState.Running(LEASE)).with(FAILED_ONCE.plusDelivery(NOW)),
                tried.in(new TaskState.Failed(NOW)),
                tried.in(new TaskState.Leftover(WATCHED, 0)),
                tried.in(new TaskState.Leftover(null, NOW + 7)));
    }

    @ParameterizedTest
    @MethodSource("tasks")
    void aTaskComesBackAsItWasStored(StoredTask task) {
        assertThat(TaskCodec.decode(TaskCodec.encode(task), NOW)).isEqualTo(task);
    }

    @Test
    void everyStateIsAmongTheSamples() {
        assertThat(tasks().<Class<?>>map(task -> task.state().getClass()).distinct())
                .containsExactlyInAnyOrderElementsOf(Stream.of(TaskState.class.getDeclaredClasses())
                        .filter(Class::isRecord)
                        .toList());
    }

    @Test
    void aLastDeliveryIsStoredAsRunning() {
        StoredTask last = tasks().filter(task -> task.state().equals(new TaskState.Running(WATCHED)))
                .findFirst()
                .orElseThrow();

        assertThat(TaskCodec.encode(last).row().progress().state()).isEqualTo(State.RUNNING);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            TIMELINE, RUNNING,  ,   '',  Running
            TIMELINE, RUNNING,  no, n1,  Retrying
            TIMELINE, RUNNING,  no, n0,  Running
            TIMELINE, DISABLED, ,   '',  Running
            TIMELINE, DISABLED, no, '',  Failed
            SENT,     DISABLED, ,   tab, Running
            SENT,     STAGED,   ,   tab, Leftover
            TIMELINE, SCHEDULED, ,  bx,  Blocked
            """)
    void theRowsOfEarlierReleasesAreUnderstood(Place place, State state, String error, String note, String expected) {
        Row row = new Row("id", "f", null, 1, 0, new byte[0], new Progress(state, false, NOW + 1, 2, 1, 0, error));
        Marks marks = new Marks(place, Priority.NORMAL, null, 0, false, note + "\n");

        assertThat(TaskCodec.decode(new Entry(row, marks), NOW)
                        .state()
                        .getClass()
                        .getSimpleName())
                .isEqualTo(expected);
    }
}
