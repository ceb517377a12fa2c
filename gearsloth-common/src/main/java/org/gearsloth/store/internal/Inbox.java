package org.gearsloth.store.internal;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.store.Row;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.internal.Json;
import org.gearsloth.task.internal.TaskIds;

/** Turns rows of the inbox into tasks, in the transaction that removes them, so that each becomes exactly one. */
final class Inbox {
    private Inbox() {}

    /** Returns the new rows. Without {@code mayHoldKeys}, a task with a key is disabled. */
    static List<Row> drain(Transaction store, int limit, int maxTaskBytes, Clock clock, boolean mayHoldKeys) {
        List<Submission.Entry> entries = new ArrayList<>();
        for (Transaction.InboxRow row : store.takeInbox(limit, maxTaskBytes)) {
            long now = clock.millis();
            try {
                if (row.size() > maxTaskBytes) {
                    throw new InvalidTaskException("It has " + row.size() + " bytes, and the limit is " + maxTaskBytes
                            + "; only its start is kept");
                }
                Submission.Entry entry = Submission.Entry.of(Json.parse(row.task()), now, clock.getZone());
                if (entry.row().key() != null && !mayHoldKeys) {
                    throw new InvalidTaskException(
                            "In a composite store, only the inbox of the member whose db_id sorts first takes a task with a key");
                }
                entries.add(entry);
            } catch (InvalidTaskException e) {
                entries.add(new Submission.Entry(
                        Rows.unreadable(
                                TaskIds.next(now), row.task(), now, "The inbox row is no task: " + e.getMessage()),
                        false));
            }
        }
        Admission.admit(store, List.of(Submission.of(entries)));
        return entries.stream().map(Submission.Entry::row).toList();
    }
}
