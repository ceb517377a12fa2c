package org.gearsloth.admin.internal.dashboard;

import java.util.List;
import java.util.Optional;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** Writes a task as a row of a list, without the whole of its payload, its result or its errors, which may be large. */
record TaskRows(Ledger ledger) {
    private static final int PREVIEW_CHARS = 160;

    /** A larger task is not fetched for the start of its payload. */
    private static final int MAX_PREVIEWED_BYTES = 1 << 16;

    JsonBuilder of(Status status) {
        return status instanceof Status.Past past ? recorded(past) : stored((Status.Live) status);
    }

    private JsonBuilder stored(Status.Live status) {
        StoredTask row = status.task();
        Optional<byte[]> task = Optional.ofNullable(row.content().json())
                .or(() -> row.content().size() > MAX_PREVIEWED_BYTES
                        ? Optional.empty()
                        : ledger.json(new TaskRef.ById(row.id())));
        return status.toJson()
                .put("since", Dates.format(Filter.timeOf(row)))
                .put("bytes", row.content().size())
                .put("payload", task.map(json -> payload(status, json)).orElse(null));
    }

    private static JsonBuilder recorded(Status.Past status) {
        Ended ended = status.ended();
        byte[] result = ended.result();
        List<Failure> errors = status.errors();
        return new JsonBuilder()
                .put("id", ended.id())
                .put("state", "unknown")
                .put("func_name", ended.function())
                .put("key", ended.key())
                .put("phase", status.phase().word())
                .put("ending", Endings.word(status))
                .put("continued_as", status.continuedAs())
                .put("finished_at", Dates.format(ended.finishedAt()))
                .put("run_millis", ended.runMillis())
                .put("deliveries", ended.deliveries())
                .put("payload", payload(status, ended.task()))
                .put(
                        "result",
                        result == null
                                ? null
                                : Detail.Preview.of(result, PREVIEW_CHARS).text())
                .put(
                        "last_error",
                        errors.isEmpty() ? null : errors.get(errors.size() - 1).error());
    }

    private static String payload(Status status, byte[] task) {
        return new Detail(status, task).payload(PREVIEW_CHARS).text();
    }
}
