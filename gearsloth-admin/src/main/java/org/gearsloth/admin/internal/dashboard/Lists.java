package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.HistoryPage;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.Series;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** Answers the page's calls for lists: of stored tasks, of the history and of series. */
record Lists(Databases databases, Supplier<Workers> workers, Clock clock) {
    private static final int PAGE_ROWS = 25;
    private static final int PREVIEW_CHARS = 160;

    /** A larger task is not fetched for the start of its payload. */
    private static final int MAX_PREVIEWED_BYTES = 1 << 16;

    JsonBuilder tasks(Form form) {
        long now = clock.millis();
        Page page = Page.read(databases, form.filter(), workers.get(), form.cursor(), PAGE_ROWS, now);
        Page.Cursor next = page.next();
        return paged(JsonArrays.of(page.tasks(), this::stored), next, page.down());
    }

    JsonBuilder history(Form form) {
        HistoryPage page = HistoryPage.read(databases, form.filter(), form.cursor(), PAGE_ROWS);
        return paged(JsonArrays.of(page.tasks(), Lists::recorded), page.next(), page.down());
    }

    JsonBuilder series(Form form) {
        String after = Objects.requireNonNullElse(form.get("after"), "");
        Databases.Gathered<Series> found = Series.page(databases, workers.get(), after, PAGE_ROWS + 1);
        List<Series> page = found.items().stream().limit(PAGE_ROWS).toList();
        return new JsonBuilder()
                .putJson("series", JsonArrays.of(page, Lists::series))
                .put(
                        "next",
                        found.items().size() > PAGE_ROWS
                                ? page.get(PAGE_ROWS - 1).id()
                                : null)
                .putJson("down", JsonArrays.of(found.down(), JsonBuilder::quote));
    }

    private JsonBuilder stored(Status.Live status) {
        StoredTask row = status.task();
        Optional<byte[]> task = Optional.ofNullable(row.content().json())
                .or(() -> row.content().size() > MAX_PREVIEWED_BYTES
                        ? Optional.empty()
                        : databases.ledger().json(new TaskRef.ById(row.id())));
        return status.toJson()
                .put("since", Dates.format(Filter.timeOf(status.task())))
                .put("bytes", row.content().size())
                .put("payload", task.map(json -> payload(status, json)).orElse(null));
    }

    /** Without the whole result and all the errors, which may be large. */
    private static JsonBuilder recorded(Status.Past status) {
        Ended ended = status.ended();
        byte[] result = ended.result();
        List<Failure> errors = status.errors();
        return new JsonBuilder()
                .put("id", ended.id())
                .put("func_name", ended.function())
                .put("key", ended.key())
                .put("phase", status.phase().word())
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

    private static JsonBuilder series(Series series) {
        Status.Live status = series.status();
        Status.Past last = status.last();
        TaskFields task = series.task();
        Json options = task == null ? null : task.fields().get("gearsloth");
        return new JsonBuilder()
                .put("id", series.id())
                .put("key", status.task().key())
                .put("func_name", status.task().function())
                .put("phase", status.phase().word())
                .put("at", Dates.format(status.at()))
                .putJson(
                        "options",
                        options == null
                                ? "{}"
                                : new JsonBuilder()
                                        .putAll(options, name -> false)
                                        .toString())
                .putJson("last", last == null ? "null" : recorded(last).toString())
                .putJson(
                        "open",
                        JsonArrays.of(
                                series.open(),
                                run -> run.toJson()
                                        .put(
                                                "since",
                                                Dates.format(run.task().times().firstDue()))));
    }

    private static String payload(Status status, byte[] task) {
        return new Detail(status, task).payload(PREVIEW_CHARS).text();
    }

    private static JsonBuilder paged(String tasks, Page.@Nullable Cursor next, List<String> down) {
        return new JsonBuilder()
                .putJson("tasks", tasks)
                .put("next", next == null ? null : next.due() + ":" + next.id())
                .putJson("down", JsonArrays.of(down, JsonBuilder::quote));
    }
}
