package org.gearsloth.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes a store, all or nothing. It sees its own changes, and every method takes a batch, which may be empty. */
public interface Transaction extends Snapshot {
    /**
     * A row of the inbox.
     *
     * @param task what the application wrote, or the start of it
     * @param size how many bytes it wrote
     */
    record InboxRow(byte[] task, long size) {}

    /**
     * Adds rows. If another transaction has meanwhile taken one's id or key, the store runs the whole work again. If
     * the work still adds an id or a key that is taken, it fails with a {@link StoreException}.
     *
     * @param rows each with its task
     */
    void insert(List<Row> rows);

    /**
     * Writes the progress of rows.
     *
     * @param rows rows that this transaction has locked, with or without their tasks
     */
    void update(List<Row> rows);

    /**
     * Removes rows.
     *
     * @param ids some may be unknown
     */
    void delete(List<String> ids);

    /**
     * Records that a function is paused, or is not.
     *
     * @param function the function
     * @param paused which of the two
     */
    void setPaused(String function, boolean paused);

    /**
     * Locks the live rows that are due, in the order of {@link Row#BY_DUE}, passing over those that others have locked.
     * The default suits a store that runs one transaction at a time.
     *
     * @param parkedFunction the function whose parked rows to take, or null for the rows that are not parked
     * @param now the latest due time
     * @param limit how many at most
     * @return the rows
     */
    default List<Row> lockDue(@Nullable String parkedFunction, long now, int limit) {
        Query due = Query.live().dueUntil(now).whereParked(parkedFunction != null);
        return list(parkedFunction == null ? due : due.ofFunction(parkedFunction), limit);
    }

    /**
     * Removes the oldest rows of the inbox that nobody else is taking.
     *
     * @param limit how many at most
     * @param maxBytes their total size at most; a first row that is larger comes alone, and may be cut short
     * @return the rows
     */
    default List<InboxRow> takeInbox(int limit, int maxBytes) {
        return List.of();
    }
}
