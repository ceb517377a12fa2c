package org.gearsloth.admin.internal.change;

import java.time.Clock;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Finder;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.engine.edit.Edits;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.task.internal.input.BadInputException;

/**
 * Changes many tasks, a batch at a time, and rests between commits so that the runner gets its turn. A task that the
 * filter no longer picks when its batch is committed is left alone.
 */
public final class Sweep {
    private static final int MAX_PASSES = 3;
    private static final int MAX_REVIVED_AT_ONCE = 125;

    /** A record may have 190 KB. */
    private static final int RECORDS_AT_ONCE = 200;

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
    private final Filter filter;
    private final Clock clock;
    private final Listener listener;

    public Sweep(StoreLedger store, Filter filter, Clock clock, Listener listener) {
        this.store = store;
        this.filter = filter;
        this.clock = clock;
        this.listener = listener;
    }

    /** Cancels the tasks that may still run, and removes those that have failed. */
    public void remove() {
        // A runner moves tasks while we walk, some of them to a place that we have passed.
        boolean found = true;
        for (int pass = 0; found && pass < MAX_PASSES; pass++) {
            found = walk(rows -> commit(() ->
                    store.edits().cancelAll(rows.stream().map(StoredTask::id).toList(), this::isPicked)));
        }
    }

    /** Makes those of the tasks due now that are {@link Filter#FAILING}. One that fails again at once is left then. */
    public void retry() {
        long start = clock.millis();
        walk(rows -> revive(
                rows.stream().filter(row -> row.attempts().firstRun() < start).toList()));
    }

    /** Removes the records that the filter picks, but none of a task that ends meanwhile. */
    public void forget() {
        HistoryQuery rest = filter.records().endedUntil(Math.min(filter.until(), clock.millis()));
        List<Ended> records = store.history(rest, RECORDS_AT_ONCE);
        while (!records.isEmpty()) {
            List<String> ids = records.stream().map(Ended::id).toList();
            commit(() -> {
                store.forget(ids);
                return ids.size();
            });
            Ended last = records.get(records.size() - 1);
            records = store.history(rest.before(last.finishedAt(), last.id()), RECORDS_AT_ONCE);
        }
    }

    /** Returns whether there were any rows. */
    private boolean walk(Consumer<List<StoredTask>> change) {
        Finder finder = new Finder(store, filter, clock.millis());
        boolean found = false;
        for (Page.Cursor place = Page.Cursor.START; place != null; ) {
            Finder.Batch batch = finder.next(place, TaskTable.BATCH_ROWS);
            List<StoredTask> rows = batch.hits().stream().map(Finder.Hit::task).toList();
            for (int from = 0; from < rows.size(); from += TaskTable.BATCH_ROWS) {
                change.accept(rows.subList(from, Math.min(rows.size(), from + TaskTable.BATCH_ROWS)));
                found = true;
            }
            place = batch.reached();
        }
        return found;
    }

    /** Reviving rewrites a task whole, so a batch is halved until it is small, or its bad task is alone. */
    private void revive(List<StoredTask> rows) {
        long bytes = rows.stream().mapToLong(row -> row.content().size()).sum();
        if (rows.size() <= 1 || (rows.size() <= MAX_REVIVED_AT_ONCE && bytes <= TaskTable.BATCH_BYTES)) {
            try {
                commit(() -> store.edits()
                        .rescheduleAll(rows.stream().map(StoredTask::id).toList(), this::isFailing, clock.millis()));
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
        revive(rows.subList(0, rows.size() / 2));
        revive(rows.subList(rows.size() / 2, rows.size()));
    }

    private boolean isPicked(StoredTask entry) {
        return filter.matches(entry, clock.millis());
    }

    private boolean isFailing(StoredTask entry) {
        return isPicked(entry) && Filter.FAILING.contains(entry.state().phase(clock.millis()));
    }

    private void commit(Supplier<Integer> change) {
        long start = System.nanoTime();
        listener.changed(new Changes(store).insist(change));
        LockSupport.parkNanos((System.nanoTime() - start) / 2);
    }
}
