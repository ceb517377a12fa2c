package org.gearsloth.engine.submit;

import java.time.Clock;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction.InboxRow;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Turns one batch of the inbox into tasks, in the transaction that removes its rows, so that each becomes just one. */
public final class InboxBatch {
    private static final int SALVAGED_BYTES = 1 << 16;

    /** A row as a task. If its key was in use, the id is that of the task which was kept. */
    public record Taken(String id, NewTask task) {}

    /** A row that the database cannot store whole. */
    private record Rejection(InboxRow row, String reason) {}

    private final Clock clock;
    private final int maxTaskBytes;
    private final boolean mayHoldKeys;
    private volatile List<InboxRow> taken = List.of();
    private volatile @Nullable Rejection rejection;

    /** Without {@code mayHoldKeys}, a task with a key is disabled. */
    public InboxBatch(Clock clock, int maxTaskBytes, boolean mayHoldKeys) {
        this.clock = clock;
        this.maxTaskBytes = maxTaskBytes;
        this.mayHoldKeys = mayHoldKeys;
    }

    public List<Taken> drain(TaskTransactions transactions) {
        try {
            return transactions.write(changes -> admit(changes, TaskTable.BATCH_ROWS));
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.REJECTED) {
                throw e;
            }
        }
        try {
            return transactions.write(changes -> admit(changes, 1));
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.REJECTED || taken.isEmpty()) {
                throw e;
            }
            rejection = new Rejection(taken.get(0), String.valueOf(e.getMessage()));
        }
        return transactions.write(changes -> admit(changes, 1));
    }

    private List<Taken> admit(ChangeSet changes, int limit) {
        taken = changes.store().takeInbox(limit, maxTaskBytes);
        List<NewTask> entries = taken.stream().map(this::entry).toList();
        List<String> ids =
                InsertBatch.admit(changes, List.of(Submission.of(entries))).get(0);
        return IntStream.range(0, ids.size())
                .mapToObj(i -> new Taken(ids.get(i), entries.get(i)))
                .toList();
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
            if (entry.task().key() != null && !mayHoldKeys) {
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
        return new NewTask(
                StoredTask.unreadable(TaskIds.next(now), text, "The inbox row is no task: " + reason, now), null);
    }
}
