package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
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
