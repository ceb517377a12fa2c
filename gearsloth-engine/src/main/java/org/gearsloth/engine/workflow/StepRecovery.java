package org.gearsloth.engine.workflow;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.model.WorkflowProgress.Mode;
import org.gearsloth.engine.model.WorkflowProgress.Stage;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Finds out what has become of the steps of a stage that may have been started before, from their rows and records. It
 * corrects the stage's counts, and on a retry revives the steps that have failed.
 */
final class StepRecovery {
    private final ChangeSet changes;
    private final StepIds ids;
    private final Stage stage;
    private final boolean retry;
    private final boolean resultsNeeded;

    /** The ids of the workflow's rows, by position. A step can have a saved result and leftovers beside its own row. */
    private final Map<Integer, List<String>> rowIds;

    private final Map<Integer, StoredTask> rows = new HashMap<>();
    private final Map<Integer, Ended> records = new HashMap<>();
    private int readUpTo;

    /** It changes the sets of {@code stage}. */
    StepRecovery(ChangeSet changes, WorkflowProgress progress, Stage stage, boolean resultsNeeded) {
        this.changes = changes;
        this.stage = stage;
        this.resultsNeeded = resultsNeeded;
        ids = progress.ids();
        retry = progress.mode() == Mode.RETRY;
        rowIds = Stream.concat(changes.pendingIds(), changes.tasks().idsWithPrefix(ids.prefix()).stream())
                .distinct()
                .collect(groupingBy(ids::positionOf));
    }

    /** Returns the id under which a step must be started, or null if it need not be. The index must only grow. */
    @Nullable
    String idToStart(int index) {
        if (stage.succeeded().get(index)) {
            return null;
        }
        if (index >= readUpTo) {
            read(index);
        }
        int position = stage.first() + index;
        StoredTask row = rows.get(position);
        Ended record = records.get(position);
        if (row != null) {
            stage.failed().set(index, !row.isOpen() && !(retry && revive(row)));
            return null;
        }
        if (record != null && record.outcome() == Ended.Outcome.SUCCEEDED) {
            stage.succeeded().set(index);
            stage.failed().clear(index);
            restoreResult(position, record);
            return null;
        }
        if (stage.failed().get(index) && !retry) {
            return null;
        }
        stage.failed().clear(index);
        String id = ids.step(position);
        if (record == null && !retry && !rowIds.containsKey(position)) {
            return id;
        }
        String again = StepIds.again(id, changes.newId());
        changes.linkRecord(record == null ? id : record.id(), again);
        return again;
    }

    private void read(int from) {
        readUpTo = Math.min(stage.size(), from + TaskTable.BATCH_ROWS);
        List<Integer> positions = IntStream.range(from, readUpTo)
                .filter(index -> !stage.succeeded().get(index))
                .mapToObj(index -> stage.first() + index)
                .toList();
        rows.clear();
        records.clear();
        changes
                .find(positions.stream()
                        .flatMap(position -> rowIds.getOrDefault(position, List.of()).stream())
                        .toList())
                .stream()
                .filter(StoredTask::isVisible)
                .forEach(row -> rows.put(ids.positionOf(row.id()), row));
        changes.tasks()
                .latestRecords(positions.stream()
                        .filter(position -> !rows.containsKey(position))
                        .map(ids::step)
                        .toList())
                .forEach(record -> records.put(ids.positionOf(record.id()), record));
    }

    /** Returns whether the step can run again. */
    private boolean revive(StoredTask step) {
        try {
            if (step.relations().workflow() != null) {
                Workflows.retry(changes, step, changes.now());
            } else {
                Transitions.reschedule(changes, step, changes.fields(step), changes.now());
            }
            return true;
        } catch (BadInputException unreadable) {
            return false;
        }
    }

    private void restoreResult(int position, Ended record) {
        String id = ids.result(position);
        if (resultsNeeded
                && !record.resultCut()
                && !rowIds.getOrDefault(position, List.of()).contains(id)) {
            Transitions.saveResult(changes, id, requireNonNullElse(record.result(), new byte[0]));
        }
    }
}
