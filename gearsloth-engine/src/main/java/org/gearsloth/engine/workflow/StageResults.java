package org.gearsloth.engine.workflow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.task.internal.DerivedTask;
import org.gearsloth.task.internal.Steps;
import org.gearsloth.task.internal.input.Utf8;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/**
 * The saved results of one stage of a workflow.
 *
 * @param first the position of the stage's first step
 */
record StageResults(ChangeSet changes, StepIds ids, Steps steps, int stage, int first) {
    /** A result that a step needs cannot be passed on, which fails the workflow. */
    static final class Unusable extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Unusable(String message) {
            super(message);
        }
    }

    static void checkSize(WorkflowProgress.Stage stage) {
        if (stage.resultBytes() > Workflows.MAX_STAGE_RESULT_BYTES) {
            throw tooLargeTogether(stage.number());
        }
    }

    /** The payload of a step that takes these results: the one result, or an array of those of an inner array. */
    Json asPayload() {
        Steps.Stage written = steps.stages().get(stage);
        Map<String, StoredTask> saved = find().stream().collect(toMap(StoredTask::id, row -> row));
        if (!written.parallel()) {
            return DerivedTask.payload(result(saved, 0));
        }
        StringJoiner array = new StringJoiner(",", "[", "]");
        long bytes = 0;
        for (int index = 0; index < written.steps().size(); index++) {
            String place = steps.place(stage, index);
            String quoted = JsonBuilder.quote(Utf8.decode(result(saved, index))
                    .orElseThrow(() -> new Unusable(
                            "The result of " + place + " is not UTF-8, so it cannot be passed on in an array")));
            // Escapes can make the array several times as large as the results.
            bytes += quoted.getBytes(UTF_8).length - 2;
            if (bytes > Workflows.MAX_STAGE_RESULT_BYTES) {
                throw tooLargeTogether(stage);
            }
            array.add(quoted);
        }
        return DerivedTask.jsonPayload(array.toString());
    }

    /** Removes the result of a stage of one step, and returns it. */
    byte[] take() {
        List<StoredTask> saved = find();
        byte[] result = saved.isEmpty() ? new byte[0] : changes.json(saved.get(0));
        saved.forEach(row -> Transitions.remove(changes, row));
        return result;
    }

    void remove() {
        find().forEach(row -> Transitions.remove(changes, row));
    }

    private List<StoredTask> find() {
        return changes.find(
                IntStream.range(first, first + steps.stages().get(stage).steps().size())
                        .mapToObj(ids::result)
                        .toList());
    }

    private byte[] result(Map<String, StoredTask> saved, int index) {
        StoredTask row = saved.get(ids.result(first + index));
        if (row == null) {
            throw new Unusable("The result of " + steps.place(stage, index) + " is needed, and is no longer stored");
        }
        if (row.content().size() > Workflows.MAX_RESULT_BYTES) {
            throw new Unusable("The result of " + steps.place(stage, index) + " is too large to pass on: it has over "
                    + (Workflows.MAX_RESULT_BYTES >> 20) + " MiB");
        }
        return changes.json(row);
    }

    private static Unusable tooLargeTogether(int stage) {
        return new Unusable("The results of steps[" + stage + "] are too large to pass on: together they have over "
                + (Workflows.MAX_STAGE_RESULT_BYTES >> 20) + " MiB");
    }
}
