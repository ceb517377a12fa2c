package org.gearsloth.admin.internal.transfer;

import static java.util.Objects.requireNonNull;

import java.util.Base64;
import java.util.Locale;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.task.internal.input.Utf8;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Writes an item as JSON. Tasks and results go in as strings, since they must come back byte for byte. */
public final class ItemWriter {
    /** What every export begins with, whatever its format. */
    public static final String SIGNATURE = "{\"type\":\"gearsloth\"";

    static final int FORMAT = 2;

    private ItemWriter() {}

    public static String json(Item item) {
        return object(item).toString();
    }

    static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    private static JsonBuilder object(Item item) {
        if (item instanceof Item.Task task) {
            return task(task.entry());
        } else if (item instanceof Item.Past past) {
            return past(past.ended());
        } else if (item instanceof Item.Policy policy) {
            return typed("policy")
                    .put("func_name", policy.function())
                    .put("policy", policy.text())
                    .put("pace", policy.pace());
        } else if (item instanceof Item.Group group) {
            GroupState state = group.state();
            return typed("group")
                    .put("func_name", state.function())
                    .put("group", state.group())
                    .put("paused", state.paused())
                    .put("pace", state.pace())
                    .put("holder", state.holder());
        } else if (item instanceof Item.Pause pause) {
            return typed("pause").put("func_name", pause.function());
        }
        return item instanceof Item.Start ? typed("gearsloth").put("format", FORMAT) : typed("end");
    }

    private static JsonBuilder task(Entry entry) {
        Row row = entry.row();
        Progress progress = row.progress();
        Marks marks = entry.marks();
        JsonBuilder json = typed("task")
                .put("id", row.id())
                .put("func_name", row.function())
                .put("key", row.key())
                .put("group", marks.group())
                .put("priority", word(marks.priority()))
                .put("recurs", marks.series())
                .put("state", word(progress.state()))
                .put("place", word(marks.place()))
                .put("due", progress.due())
                .put("first_due", row.firstDue())
                .put("first_run", progress.firstRun())
                .put("expires", marks.expires())
                .put("deliveries", progress.deliveries())
                .put("remaining", progress.remaining())
                .put("last_error", progress.lastError())
                .put("notes", marks.notes());
        return putBytes(json, "task", requireNonNull(row.task()));
    }

    private static JsonBuilder past(Ended ended) {
        JsonBuilder json = typed("record")
                .put("id", ended.id())
                .put("func_name", ended.function())
                .put("key", ended.key())
                .put("group", ended.group())
                .put("series", ended.series())
                .put("outcome", word(ended.outcome()))
                .put("first_due", ended.firstDue())
                .put("first_run", ended.firstRun())
                .put("finished", ended.finishedAt())
                .put("run_millis", ended.runMillis())
                .put("deliveries", ended.deliveries())
                .put("errors", ended.errors())
                .put("notes", ended.notes())
                .put("task_cut", ended.taskCut())
                .put("result_cut", ended.resultCut());
        return putBytes(putBytes(json, "task", ended.task()), "result", ended.result());
    }

    private static JsonBuilder putBytes(JsonBuilder json, String name, byte @Nullable [] bytes) {
        if (bytes == null) {
            return json.put(name, null);
        }
        // Escapes would make a text of control characters six times as long, and too long for an import.
        return Utf8.decode(bytes)
                .filter(text -> bytes.length <= Ended.MAX_BYTES
                        || text.chars().allMatch(c -> c >= ' ' || Json.isSpace((byte) c)))
                .map(text -> json.put(name, text))
                .orElseGet(() -> json.put(name + "_base64", Base64.getEncoder().encodeToString(bytes)));
    }

    private static JsonBuilder typed(String type) {
        return new JsonBuilder(512).put("type", type);
    }
}
