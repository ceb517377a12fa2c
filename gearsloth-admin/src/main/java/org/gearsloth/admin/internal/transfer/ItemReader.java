package org.gearsloth.admin.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ItemWriter} wrote. People edit exports, so it refuses whatever a store could not hold as it is. */
final class ItemReader {
    private static final int FUNCTION_BYTES = 512;
    private static final int KEY_BYTES = 255;
    private static final int TEXT_BYTES = 60_000;

    private final Map<String, Json> fields = new HashMap<>();

    private ItemReader(Json object) {
        if (object.kind() != Json.Kind.OBJECT) {
            throw new BadInputException("Expected a JSON object, not " + object.excerpt());
        }
        object.forEachMember((name, value) -> {
            if (value.kind() != Json.Kind.NULL) {
                fields.put(name.text(), value);
            }
        });
    }

    /** Throws {@link BadInputException}, which names the field. */
    static Item read(byte[] line) {
        return new ItemReader(Json.parse(line)).item();
    }

    private Item item() {
        return switch (text("type", KEY_BYTES)) {
            case "gearsloth" -> start();
            case "policy" -> new Item.Policy(function(), text("policy", TEXT_BYTES), number("pace"));
            case "pause" -> new Item.Pause(function());
            case "group" ->
                new Item.Group(new GroupState(
                        function(),
                        text("group", KEY_BYTES),
                        null,
                        number("pace"),
                        textOrNull("holder", TaskIds.MAX_BYTES),
                        flag("paused")));
            case "task" -> new Item.Task(entry());
            case "record" -> new Item.Past(ended());
            case "end" -> new Item.End();
            default -> throw invalid("type", "must be gearsloth, policy, pause, group, task, record or end");
        };
    }

    private Item start() {
        if (number("format") < 1 || number("format") > ItemWriter.FORMAT) {
            throw invalid(
                    "format", "is not from 1 to " + ItemWriter.FORMAT + ", so it takes a newer Gearsloth to import it");
        }
        return new Item.Start();
    }

    private Entry entry() {
        State state = word("state", State.values());
        Place place = word("place", Place.values());
        boolean parked = place == Place.WAITING || place == Place.HELD;
        String group = textOrNull("group", KEY_BYTES);
        if (parked && !state.isLive()) {
            throw invalid("place", "does not suit the task's state");
        }
        byte[] task = task(Integer.MAX_VALUE);
        Progress progress = new Progress(
                state,
                parked,
                number("due"),
                number("first_run"),
                count("deliveries", 0),
                count("remaining", Progress.UNLIMITED),
                textOrNull("last_error", TEXT_BYTES));
        return new Entry(
                new Row(
                        id(),
                        function(),
                        textOrNull("key", KEY_BYTES),
                        number("first_due"),
                        task.length,
                        task,
                        progress),
                new Marks(
                        place,
                        word("priority", Priority.values()),
                        group,
                        parked ? number("expires") : 0,
                        flag("recurs"),
                        text("notes", TEXT_BYTES)));
    }

    private Ended ended() {
        return new Ended(
                id(),
                function(),
                textOrNull("key", KEY_BYTES),
                textOrNull("group", KEY_BYTES),
                textOrNull("series", TaskIds.MAX_BYTES),
                word("outcome", Ended.Outcome.values()),
                number("first_due"),
                number("first_run"),
                number("finished"),
                number("run_millis"),
                count("deliveries", 0),
                task(Ended.MAX_BYTES),
                flag("task_cut"),
                bytesOrNull("result", Ended.MAX_BYTES),
                flag("result_cut"),
                text("errors", TEXT_BYTES),
                requireNonNullElse(textOrNull("notes", TEXT_BYTES), ""));
    }

    private String id() {
        String id = text("id", TaskIds.MAX_BYTES);
        if (id.isEmpty() || id.chars().anyMatch(c -> c <= ' ' || c > '~')) {
            throw invalid("id", "must be letters, digits and signs of ASCII");
        }
        return id;
    }

    private String function() {
        return text("func_name", FUNCTION_BYTES);
    }

    private byte[] task(int maxBytes) {
        return present("task", bytesOrNull("task", maxBytes));
    }

    private byte @Nullable [] bytesOrNull(String name, int maxBytes) {
        String encoded = name + "_base64";
        byte[] base64 = utf8OrNull(encoded, Integer.MAX_VALUE);
        return base64 == null ? utf8OrNull(name, maxBytes) : within(encoded, decode(encoded, base64), maxBytes);
    }

    private byte[] decode(String name, byte[] base64) {
        try {
            return Base64.getDecoder().decode(base64);
        } catch (IllegalArgumentException e) {
            throw invalid(name, "must be Base64");
        }
    }

    private String text(String name, int maxBytes) {
        return present(name, textOrNull(name, maxBytes));
    }

    private @Nullable String textOrNull(String name, int maxBytes) {
        byte[] bytes = utf8OrNull(name, maxBytes);
        return bytes == null ? null : new String(bytes, UTF_8);
    }

    private byte @Nullable [] utf8OrNull(String name, int maxBytes) {
        Json value = fields.get(name);
        if (value != null && value.kind() != Json.Kind.STRING) {
            throw invalid(name, "must be a string");
        }
        return value == null ? null : within(name, value.utf8(), maxBytes);
    }

    private byte[] within(String name, byte[] bytes, int maxBytes) {
        if (bytes.length > maxBytes) {
            throw invalid(name, "must have at most " + maxBytes + " bytes");
        }
        return bytes;
    }

    private long number(String name) {
        try {
            return Long.parseLong(present(name, fields.get(name)).text());
        } catch (NumberFormatException e) {
            throw invalid(name, "must be a whole number");
        }
    }

    private int count(String name, int least) {
        long count = number(name);
        if (count < least || count > Integer.MAX_VALUE) {
            throw invalid(name, "must be from " + least + " to " + Integer.MAX_VALUE);
        }
        return (int) count;
    }

    private boolean flag(String name) {
        Json value = present(name, fields.get(name));
        if (value.kind() != Json.Kind.BOOLEAN) {
            throw invalid(name, "must be true or false");
        }
        return Boolean.parseBoolean(value.text());
    }

    private <E extends Enum<E>> E word(String name, E[] choices) {
        String word = text(name, KEY_BYTES);
        return Stream.of(choices)
                .filter(choice -> ItemWriter.word(choice).equals(word))
                .findFirst()
                .orElseThrow(() -> invalid(
                        name,
                        Stream.of(choices)
                                .map(ItemWriter::word)
                                .collect(Collectors.joining(", ", "must be one of ", ""))));
    }

    private <T> T present(String name, @Nullable T value) {
        if (value == null) {
            throw invalid(name, "is missing");
        }
        return value;
    }

    private BadInputException invalid(String name, String rule) {
        Json value = fields.get(name);
        return new BadInputException('"' + name + "\" " + rule + (value == null ? "" : ": " + value.excerpt()));
    }
}
