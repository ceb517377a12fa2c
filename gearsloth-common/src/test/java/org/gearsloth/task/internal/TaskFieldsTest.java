package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.Task;
import org.gearsloth.task.internal.cron.Overlap;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the fields of a task mean. Apostrophes stand for quotes, and a task is for {@code f} unless it says otherwise. */
class TaskFieldsTest {
    private static final long NOW = 1_900_000_000_000L;
    private static final ZoneId HELSINKI = ZoneId.of("Europe/Helsinki");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'own':1                                          | ``
            'payload':' p\\u00e4ä '                           | ` pää `
            'payload':null                                   | null
            'payload':1.10                                   | 1.10
            'payload':{ 'a b' : [ 12345678901234567890e-1 ] } | {"a b":[12345678901234567890e-1]}
            'payload':'first','payload':'last'               | last
            'payload':'x','payload_base64':null              | x
            'payload':'x','payload_base64':''                | ``
            'payload':'x','payload_base64':'Pz8/Pj4+YQ=='    | ???>>>a
            'payload_base64':'Pz8_\\r\\nPj4-YQ\\n'              | ???>>>a
            """)
    void thePayload(String members, String payload) {
        assertThat(task(members).payload()).asString(UTF_8).isEqualTo(payload);
    }

    @Test
    void aNameInBase64OverridesAndMayBeAnyBytes() {
        TaskFields task = task("'func_name_base64':'Zv8'");

        assertThat(task.function()).containsExactly('f', 0xff);
        assertThat(task.functionName()).isEqualTo("f?");
        assertThat(task("'func_name':'" + "ä".repeat(256) + "'").function()).hasSize(512);
        refuses("'func_name':'" + "ä".repeat(256) + "a'", "1 to 512 bytes");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'at':null,'after':null          | 0
            'after':0,'at':'2500-01-01'     | 0
            'after':-5                      | 0
            'after':-1e999                  | 0
            'after':1.001                   | 1002
            'after':0.0001                  | 2
            'after':' 1e1 ','at':'nonsense' | 10001
            'after':null,'at':1900000005    | 5000
            'at':'1900000000007'            | 7
            'at':'2030-03-17 19:46:41'      | 1000
            'at':'1970-01-01'               | 0
            """)
    void theWait(String members, long millis) {
        assertThat(Math.max(NOW, task(members).firstDue(NOW, HELSINKI))).isEqualTo(NOW + millis);
    }

    @Test
    void nullMeansAbsent() {
        for (String nulls : List.of(
                "'func_name_base64':null,'controller':null,'runner_retry_timeout':null,'runner_retry_count':null,"
                        + "'retry_count':null,'gearsloth':null",
                "'gearsloth':{'key':null,'on_conflict':null,'cron':null,'timezone':null,'backoff':null,'priority':null}")) {
            TaskFields task = task(nulls);
            assertThat(task.controller()).isNull();
            assertThat(task.leaseMillis(7)).isEqualTo(7);
            assertThat(task.maxDeliveries()).isZero();
            assertThat(task.retries()).isZero();
            assertThat(task.options())
                    .isEqualTo(new TaskOptions(
                            null, null, Overlap.ALLOW, null, Priority.NORMAL, -1, 0, null, WorkflowOptions.NONE));
        }
    }

    @Test
    void phpsEmptyArrayIsAnEmptyObject() {
        assertThat(task("'gearsloth':[]").options())
                .isEqualTo(task("'gearsloth':{}").options());
        assertThat(task("'gearsloth':{'backoff':[\n]}").options().backoff())
                .isEqualTo(new Backoff(2, Dates.MAX_MILLIS));
    }

    @Test
    void aHugeCountDoesNotWrap() {
        TaskFields task = task("'runner_retry_count':4294967297,'retry_count':'-4294967295'");

        assertThat(task.maxDeliveries()).isEqualTo(Integer.MAX_VALUE);
        assertThat(task.retries()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"253402300800000", "9223372036854775807", "18446744073709551617", "1e19", "'1e999999999999'"})
    void aHugeTimeDoesNotWrap(String number) {
        refuses("'at':" + number, "\"at\"");
        refuses("'after':" + number, "too large");
        refuses("'runner_retry_timeout':" + number, "too large");
        refuses("'gearsloth':{'backoff':{'max':" + number + "}}", "too large");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'func_name':null                             | needs "func_name"
            'func_name':''                               | 1 to 512 bytes
            'func_name':['f']                            | "func_name" must be a string: ["f"]
            'func_name':'a\\u0000b'                       | NUL
            'func_name_base64':'AA'                      | NUL
            'controller':1                               | "controller" must be a string
            'payload_base64':'Y'                         | not Base64
            'payload_base64':'YQ==YQ=='                  | not Base64
            'at':true                                    | not a date
            'after':'NaN'                                | must be a length of time
            'after':'5f'                                 | must be a length of time
            'after':'1,5'                                | or PT5M: "1,5"
            'after':true                                 | must be a length of time
            'at':''                                      | empty
            'at':{'date':'2031-03-04'}                   | needs "date" and "timezone"
            'after':253402300799                         | past the year 9999
            'retry_count':1.5                            | whole number
            'gearsloth':{'backoff':2}                    | must be an object
            'gearsloth':{'retry_delay':-1}               | "gearsloth.retry_delay" cannot be negative
            'gearsloth':{'retry_delay':'soon'}           | "gearsloth.retry_delay" must be a length of time, such as
            'gearsloth':{'expires':0}                    | "gearsloth.expires" must be positive
            'gearsloth':{'every':'1 month'}              | vary in length
            'gearsloth':{'every':1,'cron':'@daily'}      | give one of them
            'gearsloth':{'overlap':'skip'}               | applies to a series only
            'gearsloth':{'every':1,'overlap':'queue'}    | one of allow, skip, wait
            'gearsloth':{'group':''}                     | "gearsloth.group" must have 1 to 255 bytes
            'gearsloth':{'Key':'k'}                      | Unknown option "Key" in "gearsloth"; the options are backoff,
            'gearsloth':{'key':''}                       | "gearsloth.key" must have 1 to 255 bytes
            'gearsloth':{'key':'a\\udc80'}                | surrogate
            'gearsloth':{'on_conflict':'merge'}          | one of keep, replace
            'gearsloth':{'priority':1}                   | one of normal, high, low
            'gearsloth':{'timezone':'UTC'}               | applies to "cron" only
            'gearsloth':{'cron':'0 0 30 2 *'}            | never fires
            'gearsloth':{'cron':'@daily','timezone':'X'} | not a known zone
            'at':'9999-12-02','gearsloth':{'cron':'@monthly'} | never fires after
            'gearsloth':{'backoff':{'factor':0.5}}       | "gearsloth.backoff.factor"
            'gearsloth':{'backoff':{'max':0}}            | must be positive
            'gearsloth':{'backoff':{'min':1}}            | Unknown option "min"
            """)
    void refuses(String members, String cause) {
        assertThatThrownBy(() -> submit(members))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aKeyHasUpTo255Bytes() {
        assertThat(submit("'gearsloth':{'key':'" + "€".repeat(85) + "'}").key()).hasSize(85);
        assertThat(submit("'gearsloth':{'key':'\\ud83e\\udda5\\\\ud83e'}").key())
                .isEqualTo("🦥\\ud83e");
        assertThat(submit("'gearsloth':{'key':12}").key()).isEqualTo("12");
        refuses("'gearsloth':{'key':'" + "€".repeat(85) + "a'}", "1 to 255 bytes");
    }

    @Test
    void backoffHasJitterButNeverShortensTheLease() {
        TaskFields doubling = task("'runner_retry_timeout':10,'gearsloth':{'backoff':{'max':60}}");
        TaskFields level = task("'runner_retry_timeout':10,'gearsloth':{'backoff':{'factor':1}}");

        assertThat(doubling.options().backoff().stretch(doubling.leaseMillis(1), 0, Math.random()))
                .isEqualTo(10_000);
        assertThat(doubling.options().backoff().stretch(doubling.leaseMillis(1), 1, Math.random()))
                .isBetween(18_000L, 20_000L);
        assertThat(Stream.generate(() -> doubling.options()
                                .backoff()
                                .stretch(doubling.leaseMillis(1), Integer.MAX_VALUE, Math.random()))
                        .limit(100)
                        .distinct())
                .hasSizeGreaterThan(10)
                .allMatch(lease -> lease >= 54_000 && lease <= 60_000);
        assertThat(level.options().backoff().stretch(level.leaseMillis(1), 5, Math.random()))
                .isEqualTo(10_000);
        assertThat(new Backoff(2, 1000).stretch(60_000, 0, Math.random())).isEqualTo(60_000);
        assertThat(new Backoff(2, 1000).stretch(60_000, 3, Math.random())).isEqualTo(60_000);
        assertThat(new Backoff(2, 1000).stretch(0, Integer.MAX_VALUE, Math.random()))
                .isZero();
    }

    @Test
    void idsAreShortDistinctAndInOrderOfTime() {
        List<String> ids =
                IntStream.range(0, 10_000).mapToObj(i -> TaskIds.next(NOW)).toList();

        assertThat(ids).doesNotHaveDuplicates().allMatch(id -> id.compareTo(TaskIds.next(NOW + 1)) < 0);
        String occurrence = TaskIds.occurrencePrefix(ids.get(0)) + Integer.toUnsignedString(-1);
        assertThat(occurrence).hasSizeLessThanOrEqualTo(TaskIds.MAX_BYTES);
        assertThat(TaskIds.seriesOf(occurrence)).isEqualTo(ids.get(0));
    }

    @Test
    void aRequestNamesATaskByIdOldIdOrKey() {
        assertThat(ref("{'id':'abc','key':null}")).isEqualTo(new TaskRef.ById("abc"));
        assertThat(ref("{'key':'abc'}")).isEqualTo(new TaskRef.ByKey("abc"));
        assertThat(ref("{'id':12}")).isEqualTo(new TaskRef.Legacy(12, null));
        assertThat(ref("{'id':{'task_id':'12','db_id':'a'}}")).isEqualTo(new TaskRef.Legacy(12, "a"));
        assertThat(ref("{'id':18446744073709551617}")).isEqualTo(new TaskRef.ById("18446744073709551617"));
        for (String bad : List.of("{}", "[]", "{'id':'a','key':'b'}", "{'id':[]}", "{'id':{}}", "{'key':'\\ud800'}")) {
            assertThatThrownBy(() -> ref(bad), bad).isInstanceOf(BadInputException.class);
        }
    }

    @Test
    void aPluginSeesAnyField() {
        Task task = Task.parse(bytes("{'func_name':'f','retry_count':'2','a':'x','b':[1.0],'c':null}"));

        assertThat(task.function()).isEqualTo("f");
        assertThat(task.retryCount()).isEqualTo(2);
        assertThat(Stream.of("a", "b", "c", "d").map(task::field))
                .containsExactly(Optional.of("x"), Optional.of("[1.0]"), Optional.empty(), Optional.empty());
    }

    private static TaskFields task(String members) {
        return TaskFields.parse(bytes("{'func_name':'f'," + members + "}"));
    }

    private static TaskOptions submit(String members) {
        TaskFields task = task(members);
        task.firstDue(NOW, HELSINKI);
        return task.options();
    }

    private static TaskRef ref(String request) {
        return TaskRef.byIdOrKey(Fields.of(Json.parse(bytes(request)), Set.of("id", "key")));
    }

    private static byte[] bytes(String json) {
        return json.replace('\'', '"').getBytes(UTF_8);
    }
}
