package org.gearsloth.admin.internal.query;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gearsloth.admin.internal.query.StepTree.Step;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.Steps;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Reads one {@link StepTree} from one database, within a budget of steps. */
final class StepReader {
    /** Steps that add steps can nest without bound. */
    private static final int MAX_DEPTH = 8;

    /** An outline gives one workflow at most this fraction of its budget, so that those nested in it get some. */
    private static final int SHARE = 4;

    private record Written(String place, Json step) {}

    private final StoreLedger store;
    private final Workers workers;
    private final int maxSteps;
    private int left;

    StepReader(StoreLedger store, Workers workers, int maxSteps) {
        this.store = store;
        this.workers = workers;
        this.maxSteps = maxSteps;
        left = maxSteps;
    }

    Optional<StepTree> outline(String id) {
        return workflow(id).map(workflow -> outline(workflow, 1));
    }

    Optional<StepTree> page(String id, int from) {
        return workflow(id).map(workflow -> {
            WorkflowProgress progress = requireNonNull(StepTree.progressOf(workflow));
            List<Integer> positions = IntStream.range(Math.max(0, from), progress.total())
                    .limit(maxSteps)
                    .boxed()
                    .toList();
            return tree(progress, read(workflow, progress, positions));
        });
    }

    private Optional<Status> workflow(String id) {
        return store.status(List.of(new TaskRef.ById(id)), Workers.UNKNOWN).stream()
                .filter(status -> StepTree.progressOf(status) != null)
                .findFirst();
    }

    private StepTree outline(Status workflow, int depth) {
        WorkflowProgress progress = requireNonNull(StepTree.progressOf(workflow));
        Comparator<Integer> byInterest = Comparator.comparingInt(position -> rank(progress, position));
        List<Integer> positions = IntStream.range(0, progress.total())
                .boxed()
                .sorted(byInterest)
                .limit(Math.min(left, Math.max(1, maxSteps / SHARE)))
                .sorted()
                .toList();
        left -= positions.size();
        List<Step> steps = new ArrayList<>(read(workflow, progress, positions));
        for (int position : positions.stream().sorted(byInterest).toList()) {
            int index = positions.indexOf(position);
            Status status = steps.get(index).status();
            if (status != null && StepTree.progressOf(status) != null && left > 0 && depth < MAX_DEPTH) {
                steps.set(index, steps.get(index).with(outline(status, depth + 1)));
            }
        }
        return tree(progress, steps);
    }

    /** Failed steps come first, then those under way, and then the rest. */
    private static int rank(WorkflowProgress progress, int position) {
        WorkflowProgress.Stage stage = progress.stage();
        if (!stage.contains(position) || stage.succeeded().get(position - stage.first())) {
            return 2;
        }
        return stage.failed().get(position - stage.first()) ? 0 : 1;
    }

    private static StepTree tree(WorkflowProgress progress, List<Step> steps) {
        return new StepTree(progress.total(), progress.succeeded(), progress.failed(), steps);
    }

    /** The positions are in order. Each run of neighbours takes one read. */
    private List<Step> read(Status workflow, WorkflowProgress progress, List<Integer> positions) {
        Map<Integer, Status> statuses = new HashMap<>();
        int start = 0;
        for (int end = 1; end <= positions.size(); end++) {
            if (end == positions.size() || positions.get(end) != positions.get(end - 1) + 1) {
                statuses.putAll(store.listing().steps(progress, positions.get(start), end - start, workers));
                start = end;
            }
        }
        List<Written> written = written(workflow, progress);
        return positions.stream()
                .map(position -> step(
                        progress,
                        position,
                        position < written.size() ? written.get(position) : null,
                        statuses.get(position)))
                .toList();
    }

    private static Step step(
            WorkflowProgress progress, int position, @Nullable Written written, @Nullable Status status) {
        String place = written == null ? null : written.place;
        if (status instanceof Status.Live live) {
            return new Step(
                    position, place, live.task().function(), live.phase().word(), live, null);
        } else if (status instanceof Status.Past past) {
            return new Step(position, place, past.ended().function(), Endings.word(past), past, null);
        }
        WorkflowProgress.Stage stage = progress.stage();
        int index = position - stage.first();
        String phase = index < 0 || stage.succeeded().get(index)
                ? Phase.SUCCEEDED.word()
                : stage.failed().get(index) ? "ended" : "not started";
        return new Step(
                position,
                place,
                written == null ? null : new TaskFields(written.step).functionName(),
                phase,
                null,
                null);
    }

    /** The steps as they were written, by position. A record that was cut lacks them, as it does any that a worker added. */
    private List<Written> written(Status workflow, WorkflowProgress progress) {
        try {
            Optional<Json> array = progress.added()
                    ? json(progress.ids().addedSteps()).map(Steps::inResult)
                    : task(workflow)
                            .map(task ->
                                    TaskFields.parse(task).options().workflow().steps());
            Steps steps = array.map(Steps::of).orElse(new Steps(List.of()));
            List<Written> written = new ArrayList<>();
            for (int stage = 0; stage < steps.stages().size(); stage++) {
                List<Json> own = steps.stages().get(stage).steps();
                for (int index = 0; index < own.size(); index++) {
                    written.add(new Written(steps.place(stage, index), own.get(index)));
                }
            }
            return written;
        } catch (BadInputException unreadable) {
            return List.of();
        }
    }

    private Optional<byte[]> task(Status workflow) {
        return workflow instanceof Status.Past past
                ? Optional.of(past.ended().task())
                : json(((Status.Live) workflow).id());
    }

    private Optional<byte[]> json(String id) {
        return store.transactions()
                .read(tasks -> tasks.find(List.of(id)).stream().findFirst().flatMap(tasks::json));
    }
}
