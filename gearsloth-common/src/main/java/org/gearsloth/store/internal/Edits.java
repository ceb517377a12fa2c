package org.gearsloth.store.internal;

import java.util.List;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;

/** Cancels or reschedules one locked row. */
final class Edits {
    private Edits() {}

    static Row cancel(Transaction store, Row row) {
        store.delete(List.of(row.id()));
        // Otherwise a failing occurrence would go on being sent after its series has ended.
        if (row.progress().state() == State.SCHEDULED && row.progress().deliveries() > 0) {
            store.delete(store.idsStartingWith(TaskIds.occurrencePrefix(row.id())));
        }
        return row;
    }

    static Row reschedule(Transaction store, Row row, long at, long now) {
        TaskFields task = TaskFields.parse(Rows.task(store, row));
        Progress was = row.progress();
        boolean series = task.options().cron() != null;
        Progress progress = new Progress(
                State.SCHEDULED,
                store.paused().contains(task.functionName()),
                Math.max(at, now),
                0,
                series ? was.deliveries() : 0,
                Progress.scheduled(0, task.maxDeliveries()).remaining(),
                was.lastError());
        // Under its old id, a late ejection of the earlier delivery would remove it.
        String id = was.firstRun() == 0 ? row.id() : TaskIds.next(now);
        Row next = Rows.of(id, task, at, progress);
        store.delete(List.of(row.id()));
        if (next.key() != null && row.key() == null) {
            reclaimKey(store, next.key());
        }
        store.insert(List.of(next));
        return next;
    }

    private static void reclaimKey(Transaction store, String key) {
        for (Row holder : store.findByKeys(List.of(key))) {
            if (holder.progress().state().isLive()) {
                throw new InvalidTaskException(
                        "The task cannot be revived: its key now belongs to task " + holder.id());
            }
            Row keyless = Admission.withoutKey(store, holder);
            store.delete(List.of(holder.id()));
            store.insert(List.of(keyless));
        }
    }
}
