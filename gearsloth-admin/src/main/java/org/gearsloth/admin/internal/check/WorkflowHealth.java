package org.gearsloth.admin.internal.check;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.storage.TaskCodec;

/** Names the workflows that have failed. Such a one has done part of its work, so somebody has to decide about it. */
final class WorkflowHealth {
    /** A workflow that is left failed for longer is only noted, so that it does not hide the next fault. */
    private static final long FAULT_MILLIS = 24 * Summary.HOUR_MILLIS;

    private static final int SAMPLE = 100;

    private WorkflowHealth() {}

    /** One finding for the workflows of one name. A step, or a run of a series, is left to its owner's finding. */
    static Optional<Finding> of(Databases databases, Workload load, long now) {
        if (load.failed() == 0) {
            return Optional.empty();
        }
        List<StoredTask> recent = FailingTries.failed(databases, load.function(), now - FAULT_MILLIS, SAMPLE);
        List<StoredTask> sample =
                recent.isEmpty() ? FailingTries.failed(databases, load.function(), Long.MIN_VALUE, SAMPLE) : recent;
        List<StoredTask> workflows = sample.stream()
                .filter(task ->
                        task.relations().workflow() != null && task.relations().owner() == null)
                .toList();
        return workflows.stream().max(Comparator.comparingLong(TaskCodec::due)).map(last -> {
            String key = last.key();
            String others = workflows.size() == 1
                    ? ""
                    : " (and " + (sample.size() >= SAMPLE ? "at least " : "")
                            + Words.count(workflows.size() - 1L, "other") + ")";
            return new Finding(
                    recent.isEmpty() ? Finding.Level.NOTE : Finding.Level.FAULT,
                    "workflow " + load.function(),
                    (key == null ? "" : key + ", ") + last.id() + others + " failed "
                            + Words.age(now - TaskCodec.due(last)) + " ago"
                            + Words.cause(last.attempts().lastError()),
                    "To go on from the failed step: gearsloth retry " + last.id() + ". 'gearsloth purge' gives it up.");
        });
    }
}
