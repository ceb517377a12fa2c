package org.gearsloth.engine.submit;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;

/** The staged rows of an injector that never confirmed them. */
public final class Orphans {
    private static final Duration ORPHAN_AGE = Duration.ofMinutes(1);
    private static final String ORPHANED = "Written, but never confirmed on the slave";

    private Orphans() {}

    /**
     * Makes failed tasks of the staged rows that their injector left behind. They are not deleted, because on a slave
     * that has become the master they may be acknowledged tasks.
     */
    public static void fail(TaskTransactions transactions) {
        long before = transactions.now() - ORPHAN_AGE.toMillis();
        Predicate<StoredTask> isOld = task -> task.state() instanceof TaskState.Staged staged && staged.at() <= before;
        Query hidden = Query.all().inStates(State.STAGED).dueUntil(before);
        List<String> ids = transactions
                .read(tasks -> tasks.decode(tasks.index().list(hidden, Set.of(Place.TIMELINE), TaskTable.BATCH_ROWS)))
                .stream()
                .filter(isOld)
                .map(StoredTask::id)
                .toList();
        if (!ids.isEmpty()) {
            transactions.write(changes -> {
                changes.find(ids).stream()
                        .filter(isOld)
                        .forEach(task -> Transitions.failUnconfirmed(changes, task, ORPHANED));
                return true;
            });
        }
    }

    /** After a long outage, rows of ours may have been taken for orphans. They must not pass for committed. */
    public static void drop(ChangeSet changes, Submission submission) {
        changes.find(submission.ids()).stream()
                .filter(task -> task.state() instanceof TaskState.Failed
                        && !task.attempts().wasSent()
                        && ORPHANED.equals(task.attempts().lastError()))
                .forEach(task -> Transitions.remove(changes, task));
    }
}
