package org.gearsloth.admin.internal.dashboard;

import java.time.Clock;
import java.util.function.Supplier;
import org.gearsloth.admin.internal.change.Changes;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.web.Refusal;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** Answers the page's calls about one task. */
record TaskCalls(Databases databases, Supplier<Workers> workers, Clock clock) {
    private static final int MAX_CHARS = 1 << 16;

    JsonBuilder show(Form form) {
        Detail detail = find(form);
        Detail.Preview payload = detail.payload(MAX_CHARS);
        JsonBuilder json = detail.json()
                .put("fields", detail.settings(MAX_CHARS))
                .put("payload", payload.text())
                .put("payload_bytes", payload.bytes())
                .put("payload_binary", payload.binary())
                .put("payload_cut", payload.cut())
                .putObject("tree", StepRows.read(databases, detail, workers.get(), form.number("steps")));
        Recurrence recurrence =
                detail.fields().map(task -> task.options().recurrence()).orElse(null);
        if (detail.status() instanceof Status.Past past) {
            return json.put("run_millis", past.ended().runMillis())
                    .put("ending", Endings.word(past))
                    .put("recurring", recurrence != null)
                    .put(
                            "obstacle",
                            new Changes(ledger())
                                    .obstacleToRunAgain(past.ended())
                                    .orElse(null));
        }
        Status.Live live = (Status.Live) detail.status();
        Status.Past last = live.last();
        return SeriesZone.of(recurrence)
                .addTo(json, live)
                .put("last_ending", last == null ? null : Endings.word(last))
                .put("parked", live.task().state() instanceof TaskState.Queued)
                .put("recurring", live.task().isSeries())
                .put("series", live.task().relations().owner() instanceof Relations.OfSeries owner ? owner.id() : null)
                .put("since", Dates.format(Filter.timeOf(live.task())));
    }

    JsonBuilder run(Form form) {
        Status.Live status =
                new Changes(ledger()).runNow(form.require("id"), clock.millis()).orElseThrow(TaskCalls::ended);
        return status.toJson()
                .putJson(
                        "parked",
                        Boolean.toString(
                                ledger().paused().contains(status.task().function())));
    }

    /** Submits a task of the history anew. */
    JsonBuilder repeat(Form form) {
        if (!(find(form).status() instanceof Status.Past past)) {
            throw new Refusal(409, "This task has not ended.");
        }
        return new JsonBuilder().put("id", new Changes(ledger()).runAgain(past.ended(), clock));
    }

    JsonBuilder cancel(Form form) {
        return new Changes(ledger())
                .cancel(task(form))
                .orElseThrow(TaskCalls::ended)
                .toJson();
    }

    private Ledger ledger() {
        return databases.ledger();
    }

    private Detail find(Form form) {
        return Detail.find(ledger(), task(form), workers.get())
                .orElseThrow(() -> new Refusal(404, "There is no such task, or its history is no longer kept."));
    }

    private static TaskRef task(Form form) {
        return new TaskRef.ById(form.require("id"));
    }

    private static Refusal ended() {
        return new Refusal(404, "This task is gone: it has finished, was cancelled, or runs under a new id.");
    }
}
