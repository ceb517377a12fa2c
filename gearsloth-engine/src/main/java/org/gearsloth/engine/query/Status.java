package org.gearsloth.engine.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.engine.storage.Records;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** All that is known of a task, as {@code delayedJobStatus} answers it. */
public sealed interface Status {
    Phase phase();

    JsonBuilder toJson();

    /** Why a task that is due is not sent. */
    enum Reason {
        PAUSED,
        NO_WORKER,
        BACKLOG,
        LIMIT;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * A task that the store holds.
     *
     * @param at when it is next due, or fell due if it is waiting
     * @param last the occurrence that ended last, if this is a series
     */
    record Live(
            Entry entry,
            Phase phase,
            @Nullable Reason reason,
            long at,
            @Nullable Past last) implements Status {
        /** All that an entry alone can tell. */
        public static Live of(Entry entry, long now) {
            return new Live(
                    entry, Phase.of(entry, now), null, entry.row().progress().due(), null);
        }

        public Row row() {
            return entry.row();
        }

        public List<Failure> errors() {
            return entry.marks().series() ? List.of() : Records.errors(entry);
        }

        /** When it last failed, as far as that is known. */
        public long failedAt() {
            Progress progress = row().progress();
            long earliest = progress.firstRun() == 0 ? progress.due() : progress.firstRun();
            return Notes.of(entry).number(Note.FAILED_AT, earliest);
        }

        @Override
        public JsonBuilder toJson() {
            Progress progress = row().progress();
            JsonBuilder json = head(
                            row().id(),
                            progress.state().name().toLowerCase(Locale.ROOT),
                            row().function(),
                            progress.state().isLive() ? Dates.format(at) : null,
                            progress.deliveries(),
                            progress.lastError())
                    .put("phase", phase.word())
                    .put("reason", reason == null ? null : reason.word())
                    .put("key", row().key())
                    .put("finished_at", phase == Phase.FAILED ? Dates.format(failedAt()) : null)
                    .putJson("errors", Failure.toJson(errors()));
            return entry.marks().series()
                    ? json.putJson("last", last == null ? "null" : last.toJson().toString())
                    : json;
        }
    }

    /** A task that is only in the history. */
    record Past(Ended ended) implements Status {
        @Override
        public Phase phase() {
            return Phase.of(ended.outcome());
        }

        public List<Failure> errors() {
            return Failure.parse(ended.errors());
        }

        @Override
        public JsonBuilder toJson() {
            List<Failure> errors = errors();
            String lastError =
                    errors.isEmpty() ? null : errors.get(errors.size() - 1).error();
            JsonBuilder json = head(ended.id(), "unknown", ended.function(), null, ended.deliveries(), lastError)
                    .put("phase", phase().word())
                    .put("reason", null)
                    .put("key", ended.key())
                    .put("finished_at", Dates.format(ended.finishedAt()))
                    .putJson("errors", Failure.toJson(errors))
                    .put("first_due", Dates.format(ended.firstDue()))
                    .put("first_run", ended.firstRun() == 0 ? null : Dates.format(ended.firstRun()))
                    .put("series", ended.series());
            byte[] result = ended.result();
            if (result != null) {
                try {
                    json.put(
                            "result",
                            UTF_8.newDecoder().decode(ByteBuffer.wrap(result)).toString());
                } catch (CharacterCodingException e) {
                    json.put("result_base64", Base64.getEncoder().encodeToString(result));
                }
            }
            json = ended.resultCut() ? json.putJson("result_cut", "true") : json;
            return ended.taskCut() ? json.putJson("task_cut", "true") : json;
        }
    }

    /** A task that never was, or is forgotten. */
    record Unknown(TaskRef task) implements Status {
        @Override
        public Phase phase() {
            return Phase.UNKNOWN;
        }

        @Override
        public JsonBuilder toJson() {
            String id = task instanceof TaskRef.ById byId
                    ? byId.id()
                    : task instanceof TaskRef.Legacy legacy ? Long.toString(legacy.number()) : null;
            return head(id, "unknown", null, null, 0, null)
                    .put("phase", phase().word())
                    .put("reason", null);
        }
    }

    private static JsonBuilder head(
            @Nullable String id,
            String state,
            @Nullable String function,
            @Nullable String at,
            int deliveries,
            @Nullable String lastError) {
        return new JsonBuilder(256)
                .put("id", id)
                .put("state", state)
                .put("func_name", function)
                .put("at", at)
                .put("deliveries", deliveries)
                .put("last_error", lastError);
    }
}
