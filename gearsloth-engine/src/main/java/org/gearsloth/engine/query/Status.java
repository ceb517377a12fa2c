package org.gearsloth.engine.query;

import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.storage.RecordCodec;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.store.Ended;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.Utf8;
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
        LIMIT,
        /** Only the command and the dashboard give this reason, since they can answer while the daemons cannot. */
        OUTAGE;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * What keeps a task waiting.
     *
     * @param heldBy the setting of its group that holds it, by its name in a policy, or {@code pause}
     * @param behind the task that it has to wait for, in an ordered group or a series
     */
    record Wait(
            Reason reason,
            @Nullable String heldBy,
            @Nullable String behind) {
        static Wait of(Reason reason) {
            return new Wait(reason, null, null);
        }
    }

    /**
     * A task that the store holds.
     *
     * @param state the coarser word that clients of 1.0 go by
     * @param at when it is next due, or fell due if it is waiting
     * @param last the occurrence that ended last, if this is a series
     */
    record Live(
            StoredTask task,
            Phase phase,
            State state,
            long at,
            @Nullable Wait waiting,
            @Nullable Past last) implements Status {
        /** All that the task alone can tell. */
        public static Live of(StoredTask task, long now) {
            CurrentDelivery delivery = task.delivery();
            State state = delivery != null && delivery.last() ? State.DISABLED : TaskCodec.coarseState(task);
            long at = TaskCodec.due(task);
            if (task.state() instanceof TaskState.Queued) {
                at = Math.max(at, task.times().fellDue());
            } else if (task.state() instanceof TaskState.Blocked || task.state() instanceof TaskState.RunningSteps) {
                at = task.times().fellDue();
            } else if (delivery != null && !delivery.isLease()) {
                // The timeout counts from the worker's start, so it may end later than the store has it.
                at = Math.max(now, at);
            }
            return new Live(task, task.state().phase(now), state, at, null, null);
        }

        public String id() {
            return task.id();
        }

        public @Nullable Reason reason() {
            return waiting == null ? null : waiting.reason;
        }

        /** The answer to a cancel, which says "running" if anything of the task may still start. */
        public Live asRunning() {
            return new Live(task, phase, State.RUNNING, at, waiting, last);
        }

        public List<Failure> errors() {
            return task.isSeries() ? List.of() : Failure.of(task);
        }

        /** When it last failed, as far as that is known. */
        public long failedAt() {
            return task.state() instanceof TaskState.Failed failed
                    ? failed.at()
                    : errors().stream()
                            .mapToLong(Failure::at)
                            .max()
                            .orElse(task.attempts().firstRun());
        }

        @Override
        public JsonBuilder toJson() {
            Attempts attempts = task.attempts();
            JsonBuilder json = head(
                            id(),
                            state.name().toLowerCase(Locale.ROOT),
                            task.function(),
                            state.isLive() ? Dates.format(at) : null,
                            attempts.deliveries(),
                            attempts.lastError())
                    .put("phase", phase.word())
                    .put("reason", waiting == null ? null : waiting.reason.word())
                    .put("key", task.key())
                    .put("finished_at", phase == Phase.FAILED ? Dates.format(failedAt()) : null)
                    .putJson("errors", Failure.toJson(errors()));
            if (waiting != null) {
                putIfKnown(json, "held_by", waiting.heldBy);
                putIfKnown(json, "behind", waiting.behind);
            }
            CurrentDelivery delivery = task.delivery();
            CurrentDelivery.Work work = delivery == null ? null : delivery.work();
            if (work != null && !work.equals(CurrentDelivery.Work.STARTED)) {
                json.putJson(
                        "progress",
                        new JsonBuilder()
                                .put("done", work.done())
                                .put("total", work.total())
                                .toString());
            }
            putWorkflow(json, task.relations());
            return task.isSeries()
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

        /** The id under which the task went on, after a retry, a reschedule or a replacement. */
        public @Nullable String continuedAs() {
            return RecordCodec.continuedAs(ended);
        }

        public Relations relations() {
            return RecordCodec.relations(ended);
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
            putIfKnown(json, "continued_as", continuedAs());
            putWorkflow(json, relations());
            byte[] result = ended.result();
            if (result != null) {
                Utf8.decode(result)
                        .ifPresentOrElse(
                                text -> json.put("result", text),
                                () -> json.put(
                                        "result_base64", Base64.getEncoder().encodeToString(result)));
            }
            if (ended.resultCut()) {
                json.putJson("result_cut", "true");
            }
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

    private static void putWorkflow(JsonBuilder json, Relations relations) {
        if (relations.owner() instanceof Relations.OfWorkflow owner) {
            json.put("workflow", owner.id());
        }
        WorkflowProgress steps = relations.workflow();
        if (steps != null) {
            json.putJson(
                    "steps",
                    new JsonBuilder()
                            .put("total", steps.total())
                            .put("succeeded", steps.succeeded())
                            .put("failed", steps.failed())
                            .toString());
        }
    }

    private static void putIfKnown(JsonBuilder json, String name, @Nullable String text) {
        if (text != null) {
            json.put(name, text);
        }
    }
}
