package org.gearsloth.engine.submit;

import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Row;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction.InboxRow;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Turns one batch of the inbox into tasks, in the transaction that removes its rows, so that each becomes just one. */
public final class Inbox {
    private static final int SALVAGED_BYTES = 1 << 16;

    /** A row that the database cannot store whole. */
    private record Rejection(InboxRow row, String reason) {}

    private final Clock clock;
    private final int maxTaskBytes;
    private final boolean mayHoldKeys;
    private volatile List<InboxRow> taken = List.of();
    private volatile @Nullable Rejection rejection;

    /** Without {@code mayHoldKeys}, a task with a key is disabled. */
    public Inbox(Clock clock, int maxTaskBytes, boolean mayHoldKeys) {
        this.clock = clock;
        this.maxTaskBytes = maxTaskBytes;
        this.mayHoldKeys = mayHoldKeys;
    }

    /** Returns a task for each row taken. One whose key was in use has the id of the task that was kept. */
    public List<Row> drain(TaskTransactions books) {
        try {
            return books.write(changes -> admit(changes, StoreLedger.BATCH_ROWS));
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.REJECTED) {
                throw e;
            }
        }
        try {
            return books.write(changes -> admit(changes, 1));
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.REJECTED || taken.isEmpty()) {
                throw e;
            }
            rejection = new Rejection(taken.get(0), String.valueOf(e.getMessage()));
        }
        return books.write(changes -> admit(changes, 1));
    }

    private List<Row> admit(ChangeSet changes, int limit) {
        taken = changes.store().takeInbox(limit, maxTaskBytes);
        List<NewTask> entries = taken.stream().map(this::entry).toList();
        List<String> ids =
                InsertBatch.admit(changes, List.of(Submission.of(entries))).get(0);
        List<Row> rows = new ArrayList<>(ids.size());
        for (int i = 0; i < ids.size(); i++) {
            Row row = entries.get(i).row();
            rows.add(new Row(
                    ids.get(i), row.function(), row.key(), row.firstDue(), row.size(), row.task(), row.progress()));
        }
        return rows;
    }

    private NewTask entry(InboxRow row) {
        Rejection rejected = rejection;
        // Another injector may have dealt with the rejected row meanwhile, and this one may be sound.
        if (rejected != null && Arrays.equals(rejected.row.task(), row.task())) {
            byte[] start = Arrays.copyOf(row.task(), Math.min(row.task().length, SALVAGED_BYTES));
            return disabled(start, rejected.reason + "; only its start is kept");
        }
        if (row.size() > maxTaskBytes) {
            return disabled(
                    row.task(),
                    "It has " + row.size() + " bytes, and the limit is " + maxTaskBytes + "; only its start is kept");
        }
        try {
            NewTask entry = NewTask.of(Json.parse(row.task()), clock.millis(), clock.getZone());
            if (entry.row().key() != null && !mayHoldKeys) {
                throw new BadInputException("In a composite store, only the inbox of the member whose db_id sorts"
                        + " first takes a task with a key");
            }
            return entry;
        } catch (BadInputException e) {
            return disabled(row.task(), String.valueOf(e.getMessage()));
        }
    }

    private NewTask disabled(byte[] text, String reason) {
        long now = clock.millis();
        return new NewTask(Rows.unreadable(TaskIds.next(now), text, now, "The inbox row is no task: " + reason), null);
    }
}
