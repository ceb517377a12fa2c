package org.gearsloth.admin.internal.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/**
 * All that is known of one task, whether it is stored or only recorded.
 *
 * @param task as it was submitted; a failed one may not even be JSON, and a recorded one may be cut
 */
public record Detail(Status status, byte[] task) {
    /**
     * The start of a payload or a result.
     *
     * @param binary whether it is not UTF-8, and so {@code text} is Base64
     */
    public record Preview(String text, boolean binary, int bytes, boolean cut) {
        public static Preview of(byte[] bytes, int maxChars) {
            String text;
            boolean binary = false;
            try {
                text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            } catch (CharacterCodingException e) {
                text = Base64.getEncoder().encodeToString(bytes);
                binary = true;
            }
            boolean cut = text.length() > maxChars;
            return new Preview(cut ? text.substring(0, maxChars) : text, binary, bytes.length, cut);
        }
    }

    public static Optional<Detail> find(Ledger ledger, TaskRef ref, Workers workers) {
        Status status = ledger.status(List.of(ref), workers).get(0);
        if (status instanceof Status.Live live) {
            TaskRef byId = new TaskRef.ById(live.id());
            return Optional.ofNullable(live.task().content().json())
                    .or(() -> ledger.json(byId))
                    .map(task -> new Detail(live, task))
                    .or(() -> recorded(ledger.status(List.of(byId), workers).get(0)));
        }
        return recorded(status);
    }

    private static Optional<Detail> recorded(Status status) {
        return status instanceof Status.Past past
                ? Optional.of(new Detail(past, past.ended().task()))
                : Optional.empty();
    }

    /** The status, and what else the store records. */
    public JsonBuilder json() {
        if (!(status instanceof Status.Live live)) {
            return status.toJson();
        }
        Attempts progress = live.task().attempts();
        return live.toJson()
                .put("first_run", progress.firstRun() == 0 ? null : Dates.format(progress.firstRun()))
                .putNumber("remaining", progress.remaining() == Attempts.UNLIMITED ? null : progress.remaining());
    }

    public String id() {
        return status instanceof Status.Past past ? past.ended().id() : ((Status.Live) status).id();
    }

    /** The same with the whole task, or with a string of what stands in its place. */
    public JsonBuilder jsonWithTask() {
        return fields().map(fields ->
                        json().putValue("task", Json.parse(fields.json().utf8())))
                .orElseGet(() -> json().put("task", new String(task, UTF_8)));
    }

    /** The start of the task's other fields, as JSON. */
    public String settings(int maxChars) {
        String text = fields().map(fields -> new JsonBuilder()
                        .putAll(
                                Json.parse(fields.json().utf8()),
                                name -> name.equals("payload") || name.equals("payload_base64"))
                        .toString())
                .orElse("{}");
        return text.length() > maxChars ? text.substring(0, maxChars) + "..." : text;
    }

    /** What the worker gets. For a task that cannot be read, it is all that was stored. */
    public Preview payload(int maxChars) {
        return Preview.of(fields().map(TaskFields::payload).orElse(task), maxChars);
    }

    /** Empty if the task cannot be read. */
    public Optional<TaskFields> fields() {
        try {
            TaskFields fields = TaskFields.parse(task);
            fields.checkPayload();
            return Optional.of(fields);
        } catch (BadInputException e) {
            return Optional.empty();
        }
    }
}
