package org.gearsloth.admin.internal.change;

import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.RecordFinder;
import org.gearsloth.admin.internal.query.Selection;
import org.gearsloth.engine.edit.Edits;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.task.internal.input.BadInputException;

/**
 * Changes many tasks of one database, a batch at a time, and rests between commits so that the runner gets its turn. A
 * selected task that the filter no longer picks when its batch is committed is left alone.
 */
public final class Sweep {
    private static final int MAX_REVIVED_AT_ONCE = 125;

    /** Hears how a sweep goes. */
    public interface Listener {
        void changed(int tasks);

        void refused(StoredTask task, String reason);

        /** A task is not retried because its work has been done since, which is no failure. */
        default void leftOut(StoredTask task, String reason) {
            refused(task, reason);
        }
    }

    private final StoreLedger store;
    private final Clock clock;
    private final Listener listener;

    public Sweep(StoreLedger store, Clock clock, Listener listener) {
        this.store = store;
        this.clock = clock;
        this.listener = listener;
    }

    /** Cancels the tasks that may still run, and removes those that have failed. */
    public void remove(Selection selection) {
        selection.forEachBatch(
                store, ids -> commit(() -> store.edits().cancelAll(ids, stillPicked(selection.filter()))));
    }

    /** Makes those of the tasks due now that are {@link Filter#FAILING}. */
    public void retry(Selection selection) {
        Predicate<StoredTask> failing = stillPicked(selection.filter().inPhases(Filter.FAILING));
        selection.forEachBatch(
                store,
                ids -> revive(
                        store.listing().find(ids).stream()
                                .sorted(Comparator.comparing(StoredTask::id))
                                .toList(),
                        failing));
    }

    /** Removes the records that a filter picks. */
    public void forget(Filter filter) {
        new RecordFinder(store, filter)
                .forEachBatch(ids -> commit(() -> {
                    store.forget(ids);
                    return ids.size();
                }));
    }

    /** Reviving rewrites a task whole, so a batch is halved until it is small, or its bad task is alone. */
    private void revive(List<StoredTask> rows, Predicate<StoredTask> wanted) {
        long bytes = rows.stream().mapToLong(row -> row.content().size()).sum();
        if (rows.size() <= 1 || (rows.size() <= MAX_REVIVED_AT_ONCE && bytes <= TaskTable.BATCH_BYTES)) {
            try {
                commit(() -> store.edits()
                        .rescheduleAll(rows.stream().map(StoredTask::id).toList(), wanted, clock.millis()));
                return;
            } catch (Edits.Superseded e) {
                if (rows.size() == 1) {
                    listener.leftOut(rows.get(0), String.valueOf(e.getMessage()));
                    return;
                }
            } catch (BadInputException e) {
                if (rows.size() == 1) {
                    listener.refused(rows.get(0), String.valueOf(e.getMessage()));
                    return;
                }
            }
        }
        revive(rows.subList(0, rows.size() / 2), wanted);
        revive(rows.subList(rows.size() / 2, rows.size()), wanted);
    }

    /** The text was found when the task was selected, and finding it again could take a large payload. */
    private Predicate<StoredTask> stillPicked(Filter filter) {
        return task -> filter.matchesButForText(task, clock.millis());
    }

    private void commit(Supplier<Integer> change) {
        long start = System.nanoTime();
        listener.changed(new Changes(store).insist(change));
        LockSupport.parkNanos((System.nanoTime() - start) / 2);
    }
}
