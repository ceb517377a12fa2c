package org.gearsloth.task;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.gearsloth.gearman.Priority;
import org.junit.jupiter.api.Test;

class TaskBuilderTest {
    private static final Instant NOON = Instant.parse("2031-03-04T12:00:00Z");

    @Test
    void aPlainTaskHasOnlyItsFunction() {
        assertThat(Task.builder("mail").build().toJson()).isEqualTo("{\"func_name\":\"mail\"}");
    }

    @Test
    void everyMethodWritesItsField() {
        Task task = Task.builder("mail")
                .payloadJson("{\"to\": [1, 2.50]}")
                .at(NOON)
                .controller("mine")
                .runnerRetryTimeout(Duration.ofMillis(1500))
                .runnerRetryCount(3)
                .retryCount(2)
                .field("team", "a")
                .fieldJson("tags", "[true]")
                .key("k", OnConflict.REPLACE)
                .cron("0 3 * * *", ZoneId.of("Europe/Helsinki"))
                .backoff(1.5, Duration.ofHours(1))
                .priority(Priority.LOW)
                .build();

        assertThat(JsonParser.parseString(task.toJson())).isEqualTo(JsonParser.parseString("""
                {"func_name": "mail", "payload": {"to": [1, 2.50]}, "at": "2031-03-04T12:00:00.000Z",
                 "controller": "mine", "runner_retry_timeout": 1.5, "runner_retry_count": 3, "retry_count": 2,
                 "team": "a", "tags": [true],
                 "gearsloth": {"key": "k", "on_conflict": "replace", "cron": "0 3 * * *", "timezone": "Europe/Helsinki",
                               "backoff": {"factor": 1.5, "max": 3600}, "priority": "low"}}
                """));
        assertThat(task.function()).isEqualTo("mail");
        assertThat(task.payload()).asString(UTF_8).isEqualTo("{\"to\":[1,2.50]}");
        assertThat(task.retryCount()).isEqualTo(2);
        assertThat(task.field("tags")).contains("[true]");
        assertThat(task.field("absent")).isEmpty();
    }

    @Test
    void theLaterOfTwoRivalsCounts() {
        TaskBuilder builder = Task.builder("f").payload(new byte[] {1}).payload("text");
        Task first = builder.after(Duration.ofHours(1)).at(NOON).build();
        Task second = builder.payload(new byte[] {2})
                .after(Duration.ofSeconds(10))
                .cron("@daily", ZoneId.of("Asia/Tokyo"))
                .cron("@hourly", ZoneOffset.UTC)
                .build();

        assertThat(first.payload()).asString(UTF_8).isEqualTo("text");
        assertThat(first.field("after")).isEmpty();
        assertThat(second.payload()).containsExactly(2);
        assertThat(second.field("at")).isEmpty();
        assertThat(second.field("after")).contains("10");
        assertThat(second.field("gearsloth")).contains("{\"cron\":\"@hourly\"}");
    }

    @Test
    void aTimeIsNeverRoundedToAnEarlierOne() {
        assertThat(Task.builder("f").at(NOON.plusNanos(1)).build().field("at")).contains("2031-03-04T12:00:00.001Z");
        assertThat(Task.builder("f").after(Duration.ofNanos(1)).build().field("after"))
                .contains("0.000000001");
    }

    @Test
    void anyTextAndBytesSurviveAnotherParser() {
        Random random = new Random(1);
        int[] alphabet = "\"\\/\0\n\u001f\u007f\u2028{},: aä€😀".codePoints().toArray();
        for (int round = 0; round < 200; round++) {
            int[] points = random.ints(1 + random.nextInt(20), 0, alphabet.length)
                    .map(i -> alphabet[i])
                    .toArray();
            String text = new String(points, 0, points.length);
            byte[] bytes = new byte[random.nextInt(20)];
            random.nextBytes(bytes);

            String json = Task.builder("f")
                    .payload(bytes)
                    .field(text, text)
                    .key(text)
                    .build()
                    .toJson();

            JsonObject read = JsonParser.parseString(json).getAsJsonObject();
            assertThat(read.get(text).getAsString()).isEqualTo(text);
            assertThat(read.getAsJsonObject("gearsloth").get("key").getAsString())
                    .isEqualTo(text);
            assertThat(Task.parse(json).payload()).isEqualTo(bytes);
            assertThat(Task.parse(json).field(text)).contains(text);
        }
    }

    @Test
    void aTaskSharesNoArrayWithItsCaller() {
        byte[] json = "{\"func_name\":\"f\",\"payload\":12}".getBytes(UTF_8);
        Task task = Task.parse(json);
        json[json.length - 2] = '3';
        task.payload()[0] = '4';

        assertThat(task.payload()).asString(UTF_8).isEqualTo("12");
    }

    @Test
    void aWrongValueIsRefusedWithItsCause() {
        assertRefused("func_name", builder -> Task.builder(""));
        assertRefused("NUL", builder -> Task.builder(new byte[] {'a', 0}));
        assertRefused("JSON", builder -> builder.payloadJson("1,\"after\":5"));
        assertRefused("own fields", builder -> builder.field("after", "5"));
        assertRefused("surrogate", builder -> builder.key("\ud83d"));
        assertRefused("255", builder -> builder.key("ä".repeat(128)));
        assertRefused("9999", builder -> builder.at(Instant.MAX));
        assertRefused("after", builder -> builder.after(Duration.ofSeconds(Long.MAX_VALUE)));
        assertRefused("positive", builder -> builder.runnerRetryTimeout(Duration.ZERO));
        assertRefused("at least 1", builder -> builder.runnerRetryCount(0));
        assertRefused("negative", builder -> builder.retryCount(-1));
        assertRefused("never fires", builder -> builder.cron("0 0 30 2 *"));
        assertRefused("factor", builder -> builder.backoff(0.5, Duration.ofHours(1)));
        assertRefused("factor", builder -> builder.backoff(Double.NaN, Duration.ofHours(1)));
        assertRefused("max", builder -> builder.backoff(2, Duration.ZERO));
    }

    private static void assertRefused(String cause, UnaryOperator<TaskBuilder> change) {
        assertThatThrownBy(() -> change.apply(Task.builder("f")).build())
                .isInstanceOf(InvalidTaskException.class)
                .hasMessageContaining(cause);
    }
}
