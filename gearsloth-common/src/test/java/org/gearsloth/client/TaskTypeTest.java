package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.annotations.SerializedName;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.gearsloth.gearman.Handler;
import org.gearsloth.gearman.LocalJob;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.Task;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;

class TaskTypeTest {
    record Visit(String who, Instant at, LocalDate day, Duration stay) {}

    private static final TaskType<Visit, Integer> VISIT = TaskType.of("visit", Visit.class, Integer.class);

    @Test
    void anObjectTravelsAsPlainJson() {
        Visit visit = new Visit("<ä>", Instant.EPOCH, LocalDate.of(2030, 1, 2), Duration.ofHours(1));

        Task task = VISIT.task(visit).build();

        assertThat(task.toJson())
                .contains("\"payload\":{\"who\":\"<ä>\",\"at\":\"1970-01-01T00:00:00Z\",\"day\":\"2030-01-02\",");
        assertThat(VISIT.payload(task)).isEqualTo(visit);
        assertThat(LocalJob.run(
                        Request.of("visit", task.payload()),
                        VISIT.answering((got, job) -> got.who().length())))
                .isCompletedWithValue(Payload.of("3"));
    }

    @Test
    void whateverAMapperWritesReachesTheWorkerUnchanged() {
        TaskType<byte[], Void> raw = TaskType.of("raw", byte[].class).with(new Mapper() {
            @Override
            public byte[] write(Object value) {
                return (byte[]) value;
            }

            @Override
            public <T> T read(byte[] bytes, Class<T> type) {
                return type.cast(bytes);
            }
        });

        for (String text : List.of("", "\"quoted\"", "{ \"a\": 1.50 }", "null", "[1,2]", "<xml/>", "\ufeff{}")) {
            assertThat(raw.payload(raw.task(text.getBytes(UTF_8)).build())).isEqualTo(text.getBytes(UTF_8));
        }
        assertThat(raw.task(new byte[] {0, -1}).build().payload()).containsExactly(0, -1);
    }

    @Test
    void whatCannotBeMappedIsNamed() {
        Handler handler = VISIT.handler((visit, job) -> {});
        for (String payload : List.of("", "null", "[]", "{\"at\":\"soon\"}")) {
            assertThatThrownBy(LocalJob.run(Request.of("visit", payload), handler)::join)
                    .hasMessageContainingAll("The payload of visit is no Visit", "caused by");
        }
        assertThatThrownBy(() -> TaskType.of("f", Double.class).task(Double.NaN))
                .isInstanceOf(InvalidTaskException.class)
                .hasMessageContaining("NaN");
        assertThatThrownBy(() -> VISIT.result(info("'phase':'succeeded','result':'12','result_cut':true")))
                .hasMessageContaining("was cut");
        assertThat(VISIT.result(info("'phase':'succeeded','result':''"))).isEmpty();
    }

    record Note(Optional<Instant> at, @SerializedName("n") OptionalInt count, List<Optional<String>> words) {}

    record Page<T>(List<T> items, Optional<T> next) {}

    @Test
    void anOptionalIsItsValueOrNothing() {
        TaskType<Note, Void> type = TaskType.of("note", Note.class);
        Note full =
                new Note(Optional.of(Instant.EPOCH), OptionalInt.of(2), List.of(Optional.of("a"), Optional.empty()));
        Note empty = new Note(Optional.empty(), OptionalInt.empty(), List.of());

        assertThat(type.task(full).build().payload())
                .asString(UTF_8)
                .isEqualTo("{\"at\":\"1970-01-01T00:00:00Z\",\"n\":2,\"words\":[\"a\",null]}");
        assertThat(type.task(empty).build().payload()).asString(UTF_8).isEqualTo("{\"words\":[]}");
        assertThat(type.payload(type.task(full).build())).isEqualTo(full);
        assertThat(type.payload(type.task(empty).build())).isEqualTo(empty);
    }

    @Test
    void aGenericTypeKeepsItsArguments() {
        TaskType<Page<Visit>, Map<String, Long>> type =
                TaskType.of("page", new GenericType<Page<Visit>>() {}, new GenericType<Map<String, Long>>() {});
        Visit visit = new Visit("a", Instant.EPOCH, LocalDate.EPOCH, Duration.ZERO);
        Page<Visit> page = new Page<>(List.of(visit), Optional.of(visit));

        assertThat(type.payload(type.task(page).build())).isEqualTo(page);
        assertThat(type.result(info("'phase':'succeeded','result':'{\\'n\\':9007199254740993}'")))
                .contains(Map.of("n", 9_007_199_254_740_993L));
        assertThatThrownBy(TaskTypeTest::listOfAnything).hasMessageContaining("Name the whole type");
    }

    private static <T> GenericType<List<T>> listOfAnything() {
        return new GenericType<List<T>>() {};
    }

    @Test
    void aTaskWhosePayloadCannotBeReadIsGivenUpUnlessTheTypeIsAtFault() {
        Request task = Request.of("visit", "{\"at\":\"soon\"}").unique("t1:1-0-x");

        assertThat(LocalJob.run(task, VISIT.handler((visit, job) -> {})).join().text())
                .startsWith("{\"gearsloth\":{\"give_up\":\"The payload of visit is no Visit")
                .contains("soon");
        assertThatThrownBy(
                        LocalJob.run(task, TaskType.of("visit", Runnable.class).handler((visit, job) -> {}))::join)
                .hasMessageContaining("The payload of visit is no Runnable");
    }

    @Test
    void aStatusTellsOfItsWorkflowAndItsProgress() {
        TaskInfo step = info("'workflow':'w','progress':{'done':3000000000,'total':4000000000,'later':1}");

        assertThat(step.workflow()).contains("w");
        assertThat(step.progress()).contains(new TaskInfo.WorkerProgress(3_000_000_000L, 4_000_000_000L));
        assertThat(step.steps()).isEmpty();
    }

    @Test
    void anInjectorWithoutPhasesStillTellsTheState() {
        assertThat(info("'deliveries':1").phase()).isEqualTo(TaskInfo.Phase.FAILED);
    }

    private static TaskInfo info(String members) {
        String json = "{'id':'t','func_name':'visit','state':'disabled'," + members + "}";
        return TaskInfo.parse(Json.parse(json.replace('\'', '"').getBytes(UTF_8)))
                .orElseThrow();
    }
}
