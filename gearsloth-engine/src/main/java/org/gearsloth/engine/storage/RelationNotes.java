package org.gearsloth.engine.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.gearsloth.engine.model.FiredSpans;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.store.internal.Notes;
import org.gearsloth.store.internal.Notes.Note;
import org.gearsloth.task.internal.Steps;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Reads and writes the notes that tie a row or a record to a series or a workflow. */
final class RelationNotes {
    private RelationNotes() {}

    static Relations read(String id, boolean series, Notes notes) {
        Relations.Owner owner = owner(id, notes);
        WorkflowProgress workflow =
                notes.read(Note.WORKFLOW, RelationNotes::workflow).orElse(null);
        return owner == null && workflow == null && !series
                ? Relations.NONE
                : new Relations(owner, series ? series(notes) : null, workflow);
    }

    static void write(String id, Relations relations, Notes.Writer notes) {
        if (relations.owner() instanceof Relations.OfSeries series) {
            notes.put(Note.SERIES, series.id().equals(TaskIds.seriesOf(id)) ? null : series.id());
            notes.put(Note.SERIES_KEY, series.key() == null ? null : JsonBuilder.quote(series.key()));
        } else if (relations.owner() instanceof Relations.OfWorkflow step) {
            notes.put(Note.STEP, step.id() + ' ' + step.position() + ' ' + step.resultNeeded());
        }
        SeriesProgress series = relations.series();
        if (series != null) {
            notes.put(Note.FIRED, words(series.fired().bounds().toArray()))
                    .put(Note.OPEN_RUNS, String.join(" ", series.openRuns()))
                    .put(Note.FORMER_IDS, String.join(" ", series.formerIds()))
                    .flag(Note.APPLIED, series.applied());
        }
        WorkflowProgress workflow = relations.workflow();
        if (workflow != null) {
            WorkflowProgress.Stage stage = workflow.stage();
            notes.put(
                    Note.WORKFLOW,
                    words(
                            workflow.ids().prefix(),
                            workflow.added(),
                            workflow.total(),
                            workflow.mode(),
                            stage.number(),
                            stage.first(),
                            stage.size(),
                            stage.started(),
                            // SQLite writes a large row again whole unless it keeps its length.
                            text(Arrays.copyOf(stage.succeeded().toByteArray(), (stage.size() + 7) / 8)),
                            text(stage.failed().toByteArray()),
                            stage.resultBytes()));
        }
    }

    private static Relations.@Nullable Owner owner(String id, Notes notes) {
        if (notes.has(Note.STEP)) {
            return notes.read(
                            Note.STEP,
                            words -> new Relations.OfWorkflow(
                                    words.get(0), count(words.get(1)), Boolean.parseBoolean(words.get(2))))
                    .orElse(null);
        }
        String series = notes.has(Note.SERIES) ? notes.get(Note.SERIES) : TaskIds.seriesOf(id);
        return series == null
                ? null
                : new Relations.OfSeries(
                        series,
                        notes.read(
                                        Note.SERIES_KEY,
                                        words -> Json.parse(notes.get(Note.SERIES_KEY)
                                                        .getBytes(UTF_8))
                                                .text())
                                .orElse(null));
    }

    private static SeriesProgress series(Notes notes) {
        FiredSpans fired = notes.read(
                        Note.FIRED,
                        words ->
                                new FiredSpans(words.stream().map(Long::valueOf).toList()))
                .orElse(SeriesProgress.NEW.fired());
        return new SeriesProgress(
                fired, notes.words(Note.OPEN_RUNS), notes.words(Note.FORMER_IDS), notes.has(Note.APPLIED));
    }

    private static WorkflowProgress workflow(List<String> words) {
        WorkflowProgress.Stage stage = new WorkflowProgress.Stage(
                count(words.get(4)),
                count(words.get(5)),
                count(words.get(6)),
                count(words.get(7)),
                bits(words.get(8)),
                bits(words.get(9)),
                Long.parseLong(words.get(10)));
        return new WorkflowProgress(
                new StepIds(words.get(0)),
                Boolean.parseBoolean(words.get(1)),
                count(words.get(2)),
                stage,
                WorkflowProgress.Mode.valueOf(words.get(3)));
    }

    private static int count(String word) {
        int count = Integer.parseInt(word);
        return Objects.checkIndex(count, Steps.MAX_STEPS + 1);
    }

    private static String words(Object... values) {
        return Stream.of(values).map(String::valueOf).collect(joining(" "));
    }

    private static String text(byte[] bits) {
        return Base64.getEncoder().encodeToString(bits);
    }

    private static BitSet bits(String text) {
        return BitSet.valueOf(Base64.getDecoder().decode(text));
    }
}
