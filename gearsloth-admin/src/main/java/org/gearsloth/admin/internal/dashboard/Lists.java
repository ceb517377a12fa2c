package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Groups;
import org.gearsloth.admin.internal.query.HistoryPage;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.SearchPage;
import org.gearsloth.admin.internal.query.Series;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** Answers the page's calls for lists: of stored tasks, of the history, of both in a search, of series and of groups. */
record Lists(Databases databases, Supplier<Workers> workers, Function<Form, Filter> filters, Clock clock) {
    private static final int PAGE_ROWS = 25;
    private static final int MAX_GROUPS = 10;

    JsonBuilder tasks(Form form) {
        Page page = Page.read(databases, filters.apply(form), workers.get(), form.cursor(), rows(form), clock.millis());
        return paged(page.tasks(), text(page.next()), page.down());
    }

    JsonBuilder history(Form form) {
        HistoryPage page = HistoryPage.read(databases, form.filter(), form.cursor(), rows(form));
        return paged(page.tasks(), text(page.next()), page.down());
    }

    /** Takes one short step of a search. The page asks for the next until it has enough, or there is none. */
    JsonBuilder search(Form form) {
        SearchPage page = SearchPage.read(
                databases, filters.apply(form), workers.get(), form.get("after"), rows(form), clock.millis());
        String next = page.next();
        OptionalLong reached = next == null ? OptionalLong.empty() : TaskIds.timeOf(next);
        List<Boolean> histories =
                databases.gather(store -> List.of(store.keepsHistory())).items();
        return paged(page.tasks(), next, page.down())
                .put("reached", reached.isPresent() ? Dates.format(reached.getAsLong()) : null)
                .put("history", histories.contains(true));
    }

    /** Reads the tasks that a page shows again, by their ids. */
    JsonBuilder again(Form form) {
        List<String> ids = List.of(form.require("ids").split(" ", -1));
        SearchPage page = SearchPage.again(databases, filters.apply(form), workers.get(), ids, clock.millis());
        return paged(page.tasks(), null, page.down());
    }

    JsonBuilder series(Form form) {
        String after = Objects.requireNonNullElse(form.get("after"), "");
        Databases.Gathered<Series> found = Series.page(databases, workers.get(), after, PAGE_ROWS + 1);
        List<Series> page = found.items().stream().limit(PAGE_ROWS).toList();
        return new JsonBuilder()
                .putObjects("series", page, this::row)
                .put(
                        "next",
                        found.items().size() > PAGE_ROWS
                                ? page.get(PAGE_ROWS - 1).id()
                                : null)
                .putTexts("down", found.down());
    }

    JsonBuilder groups(Form form) {
        List<Groups.Line> groups = Groups.largest(databases, form.require("function"), workers.get(), MAX_GROUPS + 1)
                .items();
        long now = clock.millis();
        return new JsonBuilder()
                .putObjects("groups", groups.stream().limit(MAX_GROUPS).toList(), group -> group.json(now))
                .put("more", groups.size() > MAX_GROUPS);
    }

    private JsonBuilder row(Series series) {
        Status.Live status = series.status();
        Status.Past last = status.last();
        TaskFields task = series.task();
        Json options = task == null ? null : task.fields().get("gearsloth");
        SeriesZone zone = SeriesZone.of(series.recurrence());
        return zone.addTo(new JsonBuilder(), status)
                .put("id", series.id())
                .put("key", status.task().key())
                .put("func_name", status.task().function())
                .put("phase", status.phase().word())
                .put("at", Dates.format(status.at()))
                .putObject(
                        "options",
                        options == null ? new JsonBuilder() : new JsonBuilder().putAll(options, "steps"::equals))
                .putObject("last", last == null ? null : new TaskRows(databases.ledger()).of(last))
                .putObjects("open", series.open(), run -> {
                    long due = run.task().times().firstDue();
                    return run.toJson().put("since", Dates.format(due)).put("since_local", zone.format(due));
                });
    }

    private JsonBuilder paged(List<? extends Status> tasks, @Nullable String next, List<String> down) {
        return new JsonBuilder()
                .putObjects("tasks", tasks, new TaskRows(databases.ledger())::of)
                .put("next", next)
                .putTexts("down", down);
    }

    private static int rows(Form form) {
        return Math.max(1, Math.min(PAGE_ROWS, form.number("rows").orElse(PAGE_ROWS)));
    }

    private static @Nullable String text(Page.@Nullable Cursor place) {
        return place == null ? null : place.due() + ":" + place.id();
    }
}
