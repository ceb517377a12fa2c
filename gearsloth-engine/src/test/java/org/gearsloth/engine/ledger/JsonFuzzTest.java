package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonPrimitive;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Damages tasks at random. Gson and the JDK's decoder say which are still JSON, and what they then mean. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class JsonFuzzTest {
    private static final int ROUNDS = Integer.getInteger("rounds", 30_000);
    private static final long NOW = 1_900_000_000_000L;

    private static final List<String> SEEDS = Stream.of(
                    "{'func_name':'f','payload':{'a':[1,-0.5e+3,true,false,null,{},[]], 'b\\n' : 'ä€🦥\\u00e4\\\\'}}",
                    "{'func_name_base64':'Zg==','payload_base64':'YWJj','after':'1.5','retry_count':2,'own':'\\/'}",
                    " {'func_name':'\\ud83e\\udda5','at':'2031-03-04 05:06:07','runner_retry_count':3}\r\n",
                    "{'func_name':'f','at':1614834367,'controller':'c','runner_retry_timeout':10,'payload':'a \\\" b'}",
                    "{'func_name':'f','gearsloth':{'key':'k','cron':'*/5 1-9 * * 1','timezone':'Europe/Oslo'}}",
                    "{'func_name':'f','gearsloth':{'backoff':{'factor':2,'max':60},'priority':'low'}}")
            .map(seed -> seed.replace('\'', '"'))
            .toList();

    private static final List<String> PIECES = List.of(
            "{ } [ ] , : \" \\ \\u \\ud800 \\udc00 \\u0000 \\\" - + . e 0 9 e999 99999999999 null true [] {} \"\" ä 🦥 \0 \t \n / *"
                    .split(" "));

    /** Even when it is not lenient, Gson takes control characters in strings, some escapes, and capitals in words. */
    private static final Pattern STRING = Pattern.compile("\"(?:[^\"\\\\\\x00-\\x1f]|\\\\[\"\\\\/bfnrtu])*+\"");

    private static final Pattern LEFT_BY_GSON = Pattern.compile("[\"A-DF-Z]|[us]E");

    private static final TypeAdapter<JsonElement> TREE = new Gson().getAdapter(JsonElement.class);

    private final Random random = new Random(Long.getLong("seed", 1));

    @Test
    void theReaderAgreesWithGson() {
        int valid = 0;
        for (int i = 0; i < ROUNDS; i++) {
            byte[] input = damaged();
            JsonElement expected = oracle(input);
            String shown = new String(input, UTF_8);
            if (expected == null) {
                assertThatThrownBy(() -> Json.parse(input), "%s", shown).isInstanceOf(BadInputException.class);
                continue;
            }
            valid++;
            Json json = Json.parse(input);
            assertSame(json, expected, shown);
            if (json.kind() == Json.Kind.OBJECT) {
                assertThat(oracle(json.utf8())).as(shown).hasToString(expected.toString());
                byte[] copy = new JsonBuilder(0).putAll(json, name -> false).toBytes();
                assertThat(oracle(copy)).as(shown).hasToString(expected.toString());
            }
        }
        assertThat(valid).isBetween(ROUNDS / 10, ROUNDS * 9 / 10);
    }

    @Test
    void anyInputGivesATaskOrARefusal() {
        int accepted = 0;
        for (int i = 0; i < ROUNDS; i++) {
            byte[] input = damaged();
            String shown = new String(input, UTF_8);
            Row row;
            try {
                row = TaskCodec.encode(NewTask.of(Json.parse(input), NOW, ZoneOffset.UTC)
                                .task())
                        .row();
            } catch (BadInputException refusal) {
                assertThat(refusal.getMessage())
                        .as(shown)
                        .hasSizeBetween(10, 300)
                        .doesNotContain("\n")
                        // Only half a surrogate pair in the input may show as a broken character.
                        .matches(message -> !message.contains("\uFFFD") || shown.contains("\\ud"));
                continue;
            }
            accepted++;
            assertThat(row.progress().due()).as(shown).isBetween(NOW, Dates.MAX_MILLIS);
            // What is accepted, a runner and a controller must be able to read.
            TaskFields task = TaskFields.parse(row.task());
            EffectiveSettings settings =
                    new EffectiveSettings(task, Policy.NONE, StoreSettings.DEFAULT, Randomness.SYSTEM);
            long lease = settings.timeoutMillis(random.nextInt(2000));
            assertThat(lease).as(shown).isBetween(1L, Dates.MAX_MILLIS);
            StoredTask stored = StoredTask.submitted(row.id(), task, row.firstDue(), NOW);
            StoredTask sent =
                    stored.in(new TaskState.Running(new CurrentDelivery("", NOW + lease, lease, false, 0, null)));
            TaskFields delivered = TaskFields.parse(new Dispatch(stored, sent, settings).toJson("c"));
            assertThat(delivered.payload()).as(shown).isEqualTo(task.payload());
            assertThat(delivered.function()).as(shown).isEqualTo(task.function());
        }
        assertThat(accepted).isGreaterThan(ROUNDS / 20);
    }

    private byte[] damaged() {
        // One char for each byte, so that an edit can split a character.
        StringBuilder bytes = new StringBuilder(asBytes(SEEDS.get(random.nextInt(SEEDS.size()))));
        for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
            int at = random.nextInt(bytes.length() + 1);
            String piece = switch (random.nextInt(8)) {
                case 0 -> String.valueOf((char) random.nextInt(256));
                case 1 -> "";
                case 2 -> " ";
                default -> asBytes(PIECES.get(random.nextInt(PIECES.size())));
            };
            bytes.replace(at, at + random.nextInt(random.nextInt(20) == 0 ? 200 : 2), piece);
        }
        return bytes.toString().getBytes(ISO_8859_1);
    }

    private static String asBytes(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** Returns null for what is not JSON. */
    private static JsonElement oracle(byte[] input) {
        try {
            String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(input)).toString();
            JsonReader reader = new JsonReader(new StringReader(text));
            JsonElement value = TREE.read(reader);
            boolean strict =
                    !LEFT_BY_GSON.matcher(STRING.matcher(text).replaceAll("")).find();
            return strict && reader.peek() == JsonToken.END_DOCUMENT ? value : null;
        } catch (IOException | NumberFormatException e) {
            return null;
        }
    }

    private static void assertSame(Json json, JsonElement expected, String shown) {
        switch (json.kind()) {
            case OBJECT -> {
                Map<String, Json> members = new HashMap<>();
                json.forEachMember((name, value) -> members.put(name.text(), value));
                assertThat(members).as(shown).hasSize(expected.getAsJsonObject().size());
                expected.getAsJsonObject()
                        .asMap()
                        .forEach((name, value) -> assertSame(members.get(whole(name)), value, shown));
            }
            case ARRAY -> {
                List<Json> elements = new ArrayList<>();
                json.forEachElement(elements::add);
                assertThat(elements).as(shown).hasSize(expected.getAsJsonArray().size());
                for (int i = 0; i < elements.size(); i++) {
                    assertSame(elements.get(i), expected.getAsJsonArray().get(i), shown);
                }
            }
            case STRING -> {
                assertThat(json.text()).as(shown).isEqualTo(whole(expected.getAsString()));
                assertThat(oracle(JsonBuilder.quote(json.text()).getBytes(UTF_8)))
                        .isEqualTo(new JsonPrimitive(json.text()));
            }
            default -> assertThat(json.text()).as(shown).isEqualTo(expected.toString());
        }
    }

    private static String whole(String text) {
        return text.replaceAll("\\p{Cs}", "\uFFFD");
    }
}
