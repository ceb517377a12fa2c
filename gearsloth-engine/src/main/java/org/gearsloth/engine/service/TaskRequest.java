package org.gearsloth.engine.service;

import java.time.Duration;
import java.util.List;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.task.internal.TaskRef;

/** A client's request, after it has been read and checked. */
public sealed interface TaskRequest {
    /** Whether the request names a key, and so has to see the tasks that are still in the inbox. */
    boolean hasKey();

    /**
     * Stores all of some tasks, or none.
     *
     * @param bulk whether the client sent an array, which decides the form of the answer
     */
    record Submit(List<NewTask> tasks, boolean bulk) implements TaskRequest {
        @Override
        public boolean hasKey() {
            for (NewTask task : tasks) {
                if (task.task().key() != null) {
                    return true;
                }
            }
            return false;
        }
    }

    /** A request about one stored task. It is answered with a status. */
    sealed interface AboutTask extends TaskRequest {
        TaskRef task();

        @Override
        default boolean hasKey() {
            return task() instanceof TaskRef.ByKey;
        }
    }

    /** Asks for a task's status, which may be held back for up to {@code waitTime} until the task is over. */
    record Look(TaskRef task, Duration waitTime) implements AboutTask {}

    /** A request that changes one stored task. */
    sealed interface Edit extends AboutTask {}

    record Cancel(TaskRef task) implements Edit {}

    record Reschedule(TaskRef task, long due) implements Edit {}
}
