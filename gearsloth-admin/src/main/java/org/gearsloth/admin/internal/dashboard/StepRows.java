package org.gearsloth.admin.internal.dashboard;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.StepTree;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Writes some of a workflow's steps for the page, without their results. */
final class StepRows {
    private static final int OUTLINE_STEPS = 80;
    private static final int PAGE_STEPS = 50;

    private StepRows() {}

    /**
     * Reads a page of the steps from a position on, or else an outline of all levels. It gives null for a task that is
     * no workflow, or has not started.
     */
    static @Nullable JsonBuilder read(Databases databases, Detail task, Workers workers, OptionalInt from) {
        if (StepTree.progressOf(task.status()) == null) {
            return null;
        }
        Optional<StepTree> tree = from.isPresent()
                ? StepTree.page(databases, task.id(), workers, from.getAsInt(), PAGE_STEPS)
                : StepTree.outline(databases, task.id(), workers, OUTLINE_STEPS);
        return tree.map(found -> json(found).put("page_steps", PAGE_STEPS)).orElse(null);
    }

    private static JsonBuilder json(StepTree tree) {
        return counts(tree.total(), tree.succeeded(), tree.failed()).putObjects("steps", tree.steps(), StepRows::json);
    }

    private static JsonBuilder json(StepTree.Step step) {
        WorkflowProgress own = StepTree.progressOf(step.status());
        StepTree nested = step.nested();
        JsonBuilder json = new JsonBuilder()
                .put("position", step.position())
                .put("place", step.place())
                .putObject("tree", nested == null ? null : json(nested));
        if (step.status() instanceof Status.Live live) {
            return json.putAll(Json.parse(live.toJson().toBytes()), "errors"::equals);
        }
        json.put("func_name", step.function()).put("phase", step.phase());
        if (step.status() instanceof Status.Past past) {
            List<Failure> errors = past.errors();
            json.put("id", past.ended().id())
                    .put(
                            "last_error",
                            errors.isEmpty()
                                    ? null
                                    : errors.get(errors.size() - 1).error());
        }
        return json.putObject("steps", own == null ? null : counts(own.total(), own.succeeded(), own.failed()));
    }

    private static JsonBuilder counts(int total, int succeeded, int failed) {
        return new JsonBuilder().put("total", total).put("succeeded", succeeded).put("failed", failed);
    }
}
