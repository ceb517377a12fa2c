package org.gearsloth.admin.internal.command;

import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import java.util.Optional;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.StepTree;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Lengths;
import org.jspecify.annotations.Nullable;

/** Shows one task, stored or ended. */
final class ShowCommand implements Command {
    private static final int MAX_CHARS = 4000;
    private static final int MAX_STEPS = 200;

    @ParametersDelegate
    TaskFlags task = new TaskFlags();

    private final Table table = new Table(2);

    @Override
    public String usage() {
        return """
                Usage: gearsloth show ID [OPTION]...

                Show one task, with its payload, its errors and, once it has ended, its result. A workflow's steps
                follow as a tree. --json has the whole of a large task.

                Options:
                """ + TaskFlags.USAGE;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        Detail detail = task.apply(operands, session, ref -> Detail.find(session.ledger(), ref, session.workers()));
        Optional<StepTree> tree = StepTree.progressOf(detail.status()) == null
                ? Optional.empty()
                : StepTree.outline(session.databases(), detail.id(), session.workers(), MAX_STEPS);
        if (session.json) {
            JsonBuilder json = detail.jsonWithTask();
            tree.ifPresent(steps -> json.putObject("tree", steps.json()));
            session.terminal.line(json.toString());
            return Exit.OK;
        }
        long now = session.clock.millis();
        if (detail.status() instanceof Status.Live live) {
            boolean paused = !live.phase().isOver()
                    && live.reason() == null
                    && session.ledger().paused().contains(live.task().function());
            table.add("Id", live.id())
                    .add("Function", live.task().function())
                    .add("Key", live.task().key())
                    .add("Phase", Phrases.phase(live) + (paused ? " (its function is paused)" : ""));
            addIfKnown("Group", live.task().content().group());
            addIfKnown("Held", Phrases.hold(live.waiting()));
            addIfKnown("Progress", Phrases.progress(live));
            addRelations(live.task().relations());
            Recurrence recurrence =
                    detail.fields().map(fields -> fields.options().recurrence()).orElse(null);
            if (recurrence == null) {
                addTask(live, detail, now);
            } else {
                addSeries(live, recurrence, detail, now);
            }
        } else if (detail.status() instanceof Status.Past past) {
            addRecord(past, detail, now);
        }
        table.print(session.terminal);
        tree.filter(steps -> steps.total() > 0)
                .ifPresent(steps -> StepTable.print(detail.id(), steps, session.terminal));
        return Exit.OK;
    }

    private void addRelations(Relations relations) {
        Relations.Owner owner = relations.owner();
        if (owner != null) {
            table.add(owner instanceof Relations.OfSeries ? "Series" : "Workflow", owner.id());
        }
        WorkflowProgress workflow = relations.workflow();
        addIfKnown("Steps", workflow == null ? null : Phrases.steps(workflow));
    }

    private void addIfKnown(String label, @Nullable String text) {
        if (text != null) {
            table.add(label, text);
        }
    }

    private void addTask(Status.Live live, Detail detail, long now) {
        Attempts progress = live.task().attempts();
        String label = switch (live.phase()) {
            case FAILED -> "Failed";
            case RETRYING -> "Next try";
            default -> "Due";
        };
        table.add(label, Times.describe(Phrases.time(live), now))
                .add("First sent", progress.firstRun() == 0 ? null : Times.describe(progress.firstRun(), now))
                .add(
                        "Deliveries",
                        progress.deliveries() + " made"
                                + (progress.remaining() == Attempts.UNLIMITED
                                        ? ""
                                        : ", " + progress.remaining() + " left"));
        addContent(detail);
        addErrors(live.errors(), now);
    }

    /** Its deliveries are a count of its occurrences, and the limit on deliveries holds for each of those. */
    private void addSeries(Status.Live live, Recurrence recurrence, Detail detail, long now) {
        Status.Past last = live.last();
        table.add("Repeats", recurrence)
                .add("Next run", live.phase().isOver() ? null : Times.describe(live.at(), now))
                .add(
                        "Last run",
                        last == null
                                ? null
                                : Endings.word(last) + " at "
                                        + Times.describe(last.ended().finishedAt(), now) + ", as task "
                                        + last.ended().id())
                .add("Fallen due", Words.count(live.task().attempts().deliveries(), "time"));
        addContent(detail);
        String error = live.task().attempts().lastError();
        if (error != null) {
            addLines("Last error", error);
        } else if (last != null) {
            addResult("Last result", last.ended());
        }
    }

    private void addRecord(Status.Past past, Detail detail, long now) {
        Ended ended = past.ended();
        table.add("Id", ended.id())
                .add("Function", ended.function())
                .add("Key", ended.key())
                .add("Phase", Endings.describe(past));
        addIfKnown("Group", ended.group());
        Relations relations = past.relations();
        String series = ended.series();
        addRelations(series == null ? relations : relations.withOwner(new Relations.OfSeries(series, null)));
        table.add("Due", Times.describe(ended.firstDue(), now))
                .add("First sent", ended.firstRun() == 0 ? null : Times.describe(ended.firstRun(), now))
                .add("Ended", Times.describe(ended.finishedAt(), now))
                .add("Took", ended.runMillis() < 0 ? null : Lengths.format(ended.runMillis()));
        if (detail.fields().map(fields -> fields.options().recurrence()).isPresent()) {
            table.add("Fallen due", Words.count(ended.deliveries(), "time"));
        } else {
            table.add("Deliveries", ended.deliveries() + " made");
        }
        if (ended.taskCut()) {
            addPreview("Task (cut)", detail.payload(MAX_CHARS));
        } else {
            addContent(detail);
        }
        addErrors(past.errors(), now);
        addResult("Result", ended);
    }

    private void addContent(Detail detail) {
        table.add("Fields", detail.settings(MAX_CHARS));
        addPreview("Payload", detail.payload(MAX_CHARS));
    }

    private void addErrors(List<Failure> errors, long now) {
        for (Failure error : errors) {
            addLines("Error", Times.describe(error.at(), now) + "  " + error.error());
        }
    }

    private void addResult(String label, Ended ended) {
        byte[] result = ended.result();
        if (result != null) {
            addPreview(label + (ended.resultCut() ? " (cut)" : ""), Detail.Preview.of(result, MAX_CHARS));
        }
    }

    private void addPreview(String label, Detail.Preview preview) {
        addLines(
                label + (preview.binary() ? " (Base64)" : ""),
                preview.text() + (preview.cut() ? "... (" + Words.count(preview.bytes(), "byte") + ")" : ""));
    }

    /** Later lines are indented, so that none can pass for a field. */
    private void addLines(String label, String text) {
        List<String> lines = text.lines().toList();
        table.add(label, lines.isEmpty() ? null : lines.get(0));
        lines.stream().skip(1).forEach(line -> table.add("", line));
    }
}
