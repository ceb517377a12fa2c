package org.gearsloth.engine.submit;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.gearsloth.engine.model.NewTask;
import org.jspecify.annotations.Nullable;

/**
 * The tasks of one request, to be stored all or none.
 *
 * @param doubtedIn the store where an earlier commit of them has an unknown outcome
 */
public record Submission(List<NewTask> tasks, @Nullable String doubtedIn) {
    public static Submission of(List<NewTask> tasks) {
        return new Submission(tasks, null);
    }

    public boolean inDoubt() {
        return doubtedIn != null;
    }

    public boolean hasWorkflow() {
        for (NewTask task : tasks) {
            if (task.isWorkflow()) {
                return true;
            }
        }
        return false;
    }

    public long bytes() {
        long bytes = 0;
        for (NewTask task : tasks) {
            bytes += task.task().content().size();
        }
        return bytes;
    }

    public List<String> ids() {
        return tasks.stream().map(NewTask::id).toList();
    }

    public List<String> keys() {
        return tasks.stream()
                .map(task -> task.task().key())
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    /** The functions of those of a batch's tasks that are due by a time. */
    public static Set<String> dueFunctions(List<Submission> batch, long time) {
        Set<String> functions = new HashSet<>();
        for (Submission submission : batch) {
            for (NewTask task : submission.tasks) {
                if (task.due() <= time) {
                    functions.add(task.task().function());
                }
            }
        }
        return functions;
    }
}
