package org.gearsloth.engine.submit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskChange;
import org.gearsloth.engine.lifecycle.TaskHook;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.storage.RecordCodec;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.DerivedTask;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.WorkflowOptions;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/** Submits a task's {@code on_failure} in the commit in which the task fails for good or expires. */
public final class FailureHook implements TaskHook {
    @Override
    public void changed(ChangeSet changes, List<TaskChange> batch) {
        List<NewTask> hooks = new ArrayList<>();
        for (TaskChange change : batch) {
            if (change.endedAs(Ended.Outcome.FAILED) || change.endedAs(Ended.Outcome.EXPIRED)) {
                hookOf(changes, change).ifPresent(hooks::add);
            }
        }
        if (!hooks.isEmpty()) {
            InsertBatch.admitForClaim(changes, List.of(Submission.of(hooks)));
        }
    }

    private static Optional<NewTask> hookOf(ChangeSet changes, TaskChange change) {
        try {
            TaskFields owner = changes.fields(change.before());
            Json written = owner.options().workflow().onFailure();
            if (written == null) {
                return Optional.empty();
            }
            TaskFields hook = new TaskFields(written);
            TaskFields whole = DerivedTask.hook(
                    hook,
                    () -> hook.options().workflow().input() == WorkflowOptions.Input.STATUS
                            ? DerivedTask.jsonPayload(
                                    status(changes, change).toJson().toString())
                            : DerivedTask.payloadOf(owner));
            long at = changes.dueTime(whole);
            return Optional.of(new NewTask(StoredTask.submitted(changes.newId(), whole, at, changes.now()), whole));
        } catch (BadInputException unreadable) {
            // That is why the task has failed, and its error says so.
            return Optional.empty();
        }
    }

    private static Status status(ChangeSet changes, TaskChange change) {
        StoredTask after = change.after();
        return after != null && after.isVisible()
                ? Status.Live.of(after, changes.now())
                : new Status.Past(
                        RecordCodec.encode(change.before(), new byte[0], requireNonNull(change.end()), changes.now()));
    }
}
