package org.gearsloth.client;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.gearman.Payload;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.time.Dates;

/** All that is known of a task, which the store holds or its history remembers. It is immutable. */
public final class TaskInfo {
    private static final Set<String> NAMES = Set.of(("id state func_name at deliveries phase reason key finished_at"
                    + " errors result result_base64 result_cut last continued_as workflow steps progress")
            .split(" "));

    /** Where a task stands. */
    public enum Phase {
        /** Its time has not come. */
        SCHEDULED,
        /** It is due, and not sent, for a {@link Reason}. */
        WAITING,
        /** It is sent, and has no outcome yet. */
        RUNNING,
        /** Its last delivery failed, and another will come. */
        RETRYING,
        /** It failed for good, and is kept until it is rescheduled or purged. */
        FAILED,
        /** A worker completed it. */
        SUCCEEDED,
        /** It was cancelled or replaced. */
        CANCELLED,
        /** No worker started it in time. */
        EXPIRED,
        /** It was an occurrence that gave way to another. */
        SKIPPED
    }

    /** Why a task is waiting. */
    public enum Reason {
        /** Its function is paused. */
        PAUSED,
        /** No worker serves its function. */
        NO_WORKER,
        /** Other tasks are ahead of it. */
        BACKLOG,
        /** A concurrency or a rate holds it back. */
        LIMIT
    }

    /**
     * One of a task's errors.
     *
     * @param at when it was reported
     * @param error what went wrong
     */
    public record Failure(Instant at, String error) {}

    /**
     * How far a workflow has come. Each of the steps that run side by side counts as one, and so does a nested workflow.
     *
     * @param total how many steps it has
     * @param succeeded how many of them have succeeded
     * @param failed how many have failed for good, expired or been cancelled
     */
    public record StepCounts(int total, int succeeded, int failed) {}

    /**
     * What a worker last reported.
     *
     * @param done how much is done
     * @param total out of how much
     */
    public record WorkerProgress(long done, long total) {}

    private final String id;
    private final String function;
    private final Phase phase;
    private final Optional<Reason> reason;
    private final Optional<String> key;
    private final Optional<Instant> at;
    private final int deliveries;
    private final List<Failure> errors = new ArrayList<>();
    private final Optional<Instant> finishedAt;
    private final Optional<Payload> result;
    private final boolean resultCut;
    private final Optional<TaskInfo> last;
    private final Optional<String> continuedAs;
    private final Optional<String> workflow;
    private final Optional<StepCounts> steps;
    private final Optional<WorkerProgress> progress;

    private TaskInfo(Fields fields, Phase phase) {
        this.phase = phase;
        id = TaskStatus.required(fields, "id");
        function = TaskStatus.required(fields, "func_name");
        reason = TaskStatus.text(fields, "reason").map(word -> Reason.valueOf(word.toUpperCase(Locale.ROOT)));
        key = TaskStatus.text(fields, "key");
        at = TaskStatus.text(fields, "at").map(TaskInfo::time);
        deliveries = fields.count("deliveries");
        finishedAt = TaskStatus.text(fields, "finished_at").map(TaskInfo::time);
        result = TaskStatus.text(fields, "result_base64")
                .map(encoded -> Payload.of(Base64.getDecoder().decode(encoded)))
                .or(() -> TaskStatus.text(fields, "result").map(Payload::of));
        resultCut = TaskStatus.text(fields, "result_cut").equals(Optional.of("true"));
        last = Optional.ofNullable(fields.get("last")).flatMap(TaskInfo::parse);
        continuedAs = TaskStatus.text(fields, "continued_as");
        workflow = TaskStatus.text(fields, "workflow");
        steps = member(fields, "steps", "total", "succeeded", "failed")
                .map(counts ->
                        new StepCounts(counts.count("total"), counts.count("succeeded"), counts.count("failed")));
        progress = member(fields, "progress", "done", "total")
                .map(work -> new WorkerProgress((long) work.number("done", 0), (long) work.number("total", 0)));
        Json list = fields.get("errors");
        if (list != null && list.kind() == Json.Kind.ARRAY) {
            list.forEachElement(element -> {
                Fields error = Fields.of(element, Set.of("at", "error"));
                errors.add(new Failure(time(TaskStatus.required(error, "at")), TaskStatus.required(error, "error")));
            });
        }
    }

    /** Throws {@link IllegalArgumentException} if the answer is no status. */
    static Optional<TaskInfo> parse(Json answer) {
        Fields fields = Fields.of(answer, NAMES);
        // An injector of release 1.0 gives only the state.
        String phase = TaskStatus.text(fields, "phase")
                .orElse(TaskStatus.required(fields, "state").replace("disabled", "failed"));
        return phase.equals("unknown")
                ? Optional.empty()
                : Optional.of(new TaskInfo(fields, Phase.valueOf(phase.toUpperCase(Locale.ROOT))));
    }

    /** {@return its id} */
    public String id() {
        return id;
    }

    /** {@return the function that it calls} */
    public String function() {
        return function;
    }

    /** {@return its key} */
    public Optional<String> key() {
        return key;
    }

    /** {@return where it stands} */
    public Phase phase() {
        return phase;
    }

    /** {@return whether it has ended, or failed for good} */
    public boolean isOver() {
        return phase.compareTo(Phase.FAILED) >= 0;
    }

    /** {@return why it is waiting, if it is} */
    public Optional<Reason> reason() {
        return reason;
    }

    /** {@return when it is next due, or fell due if it is waiting} */
    public Optional<Instant> at() {
        return at;
    }

    /** {@return how many times it has been sent} */
    public int deliveries() {
        return deliveries;
    }

    /** {@return its last ten errors, the oldest first} */
    public List<Failure> errors() {
        return List.copyOf(errors);
    }

    /** {@return when it ended, or failed for good} */
    public Optional<Instant> finishedAt() {
        return finishedAt;
    }

    /** {@return its worker's result, if it has succeeded} */
    public Optional<Payload> result() {
        return result.map(kept -> Payload.of(kept.bytes().clone()));
    }

    /** {@return whether the result was longer than the 64 KiB that are kept} */
    public boolean isResultCut() {
        return resultCut;
    }

    /** {@return the occurrence that ended last, if this is a series} */
    public Optional<TaskInfo> last() {
        return last;
    }

    /** {@return the id under which it goes on, if it was retried, rescheduled after it was sent, replaced or run again} */
    public Optional<String> continuedAs() {
        return continuedAs;
    }

    /** {@return the id of its workflow, if it is a step} */
    public Optional<String> workflow() {
        return workflow;
    }

    /** {@return how far it has come, if it is a workflow} */
    public Optional<StepCounts> steps() {
        return steps;
    }

    /** {@return what its worker last reported, if it is running} */
    public Optional<WorkerProgress> progress() {
        return progress;
    }

    @Override
    public String toString() {
        return "TaskInfo[" + id + ", " + function + ", " + phase
                + reason.map(why -> " for " + why).orElse("")
                + at.or(() -> finishedAt).map(time -> " at " + time).orElse("")
                + ", deliveries=" + deliveries + (errors.isEmpty() ? "" : ", errors=" + errors) + "]";
    }

    private static Optional<Fields> member(Fields status, String name, String... names) {
        return Optional.ofNullable(status.get(name)).map(object -> Fields.of(object, Set.of(names)));
    }

    private static Instant time(String text) {
        return Instant.ofEpochMilli(Dates.parse(text, ZoneOffset.UTC));
    }
}
