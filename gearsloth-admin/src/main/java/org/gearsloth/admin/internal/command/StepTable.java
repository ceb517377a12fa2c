package org.gearsloth.admin.internal.command;

import static java.util.Objects.requireNonNullElse;

import java.util.Objects;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.StepTree;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.query.Status;
import org.jspecify.annotations.Nullable;

/** Prints a workflow's steps as a tree. */
final class StepTable {
    private final Table table = new Table(5).add("STEP", "FUNCTION", "PHASE", "ID", "DETAIL");
    private boolean partial;

    private StepTable() {}

    static void print(String workflow, StepTree tree, Terminal terminal) {
        StepTable steps = new StepTable();
        steps.add(tree, "");
        terminal.line("");
        steps.table.print(terminal);
        if (steps.partial) {
            terminal.note("Some steps are left out. 'gearsloth list' and 'history' have them all, with --workflow "
                    + workflow + ".");
        }
    }

    private void add(StepTree tree, String indent) {
        int next = 0;
        for (StepTree.Step step : tree.steps()) {
            addGap(step.position() - next, indent);
            next = step.position() + 1;
            String place = indent + requireNonNullElse(step.place(), "step " + next);
            if (step.status() instanceof Status.Live live) {
                table.add(place, step.function(), Phrases.phase(live), live.id(), detail(live));
            } else if (step.status() instanceof Status.Past past) {
                table.add(
                        place,
                        step.function(),
                        Endings.describe(past),
                        past.ended().id(),
                        detail(past));
            } else {
                table.add(place, step.function(), step.phase(), null, null);
            }
            StepTree nested = step.nested();
            if (nested != null) {
                add(nested, indent + "  ");
            }
            partial |= nested == null && StepTree.progressOf(step.status()) != null;
        }
        addGap(tree.total() - next, indent);
    }

    private void addGap(int steps, String indent) {
        if (steps > 0) {
            table.add(indent + "(" + Words.count(steps, "step") + ")");
            partial = true;
        }
    }

    private static @Nullable String detail(Status status) {
        WorkflowProgress workflow = StepTree.progressOf(status);
        if (workflow != null) {
            return Phrases.steps(workflow);
        }
        if (status instanceof Status.Live live) {
            return Stream.of(
                            Phrases.progress(live),
                            Phrases.hold(live.waiting()),
                            Phrases.cell(live.task().attempts().lastError()))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
        }
        return status instanceof Status.Past past && past.phase() != Phase.SUCCEEDED
                ? Phrases.cell(Phrases.lastError(past))
                : null;
    }
}
