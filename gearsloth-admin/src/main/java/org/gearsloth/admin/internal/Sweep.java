package org.gearsloth.admin.internal;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.internal.Outcome;
import org.gearsloth.store.internal.Report;
import org.gearsloth.store.internal.Shard;
import org.gearsloth.store.internal.Submission;
import org.gearsloth.task.InvalidTaskException;
import org.gearsloth.task.internal.TaskRef;

/** Changes many tasks, a batch at a time, and rests between commits so that the runner gets its turn. */
public final class Sweep {
    private static final int MAX_PASSES = 3;

    /** Hears how a sweep goes. */
    public interface Listener {
        void changed(int tasks);

        void refused(Row row, String reason);
    }

    private final Shard shard;
    private final Clock clock;
    private final Listener listener;

    public Sweep(Shard shard, Clock clock, Listener listener) {
        this.shard = shard;
        this.clock = clock;
        this.listener = listener;
    }

    /** Like the cancelling of one task, this also removes a task that is sent at the last moment. */
    public void cancel(Query query) {
        // A runner moves tasks while we walk, some of them to a place that we have passed.
        boolean found = true;
        for (int pass = 0; found && pass < MAX_PASSES; pass++) {
            found = walk(query, rows -> {
                delete(rows.stream().filter(row -> !isSeries(row)).toList());
                rows.stream()
                        .filter(Sweep::isSeries)
                        .forEach(row -> listener.changed(take(row).isPresent() ? 1 : 0));
            });
        }
    }

    /** Removes disabled tasks, and none that comes back to life meanwhile. */
    public void purge(Query query) {
        walk(query.inStates(State.DISABLED), rows -> {
            long now = clock.millis();
            delete(rows.stream().filter(row -> !mayRevive(row, now)).toList());
            rows.stream().filter(row -> mayRevive(row, now)).forEach(this::purgeIfDisabled);
        });
    }

    /** Makes disabled tasks due now. Those that fail again at once are not picked up a second time. */
    public void retry(Query query) {
        long start = clock.millis();
        walk(
                query.inStates(State.DISABLED),
                rows -> rows.stream()
                        .filter(row -> row.progress().firstRun() < start)
                        .forEach(this::revive));
    }

    /** Returns whether there were any rows. */
    private boolean walk(Query query, Consumer<List<Row>> batch) {
        Query rest = query;
        for (boolean found = false; ; found = true) {
            List<Row> rows = shard.list(rest, Shard.BATCH_ROWS);
            if (rows.isEmpty()) {
                return found;
            }
            batch.accept(rows.stream().filter(query::matches).toList());
            Page.Cursor last = Page.Cursor.of(rows.get(rows.size() - 1));
            rest = query.after(last.due(), last.id());
        }
    }

    private void delete(List<Row> rows) {
        if (!rows.isEmpty()) {
            commit(() -> shard.apply(
                    rows.stream().<Report>map(row -> new Report.Done(ref(row))).toList()));
            listener.changed(rows.size());
        }
    }

    private Optional<Row> take(Row row) {
        return commit(() -> shard.cancel(ref(row)));
    }

    /** The removal tells what it removed, so a task that turns out to be live is put back as it was. */
    private void purgeIfDisabled(Row listed) {
        byte[] task =
                listed.task() != null ? listed.task() : shard.json(ref(listed)).orElse(null);
        Row row = shard.find(ref(listed))
                .filter(found -> !found.progress().state().isLive())
                .flatMap(this::take)
                .orElse(null);
        if (row == null) {
            return;
        }
        if (!row.progress().state().isLive()) {
            listener.changed(1);
            return;
        }
        Row whole = new Row(row.id(), row.function(), row.key(), row.firstDue(), row.size(), task, row.progress());
        Submission back = Submission.of(List.of(new Submission.Entry(whole, false)));
        if (!(shard.add(List.of(back)).get(0) instanceof Outcome.Stored)) {
            listener.refused(row, "It was revived while it was being removed, and could not be put back");
        }
    }

    private void revive(Row row) {
        try {
            listener.changed(
                    commit(() -> shard.reschedule(ref(row), clock.millis())).isPresent() ? 1 : 0);
        } catch (InvalidTaskException e) {
            listener.refused(row, String.valueOf(e.getMessage()));
        }
    }

    /** Cancelling a series also removes its occurrences, which a plain delete would leave. */
    private static boolean isSeries(Row row) {
        return row.progress().state() == State.SCHEDULED && row.progress().deliveries() > 0;
    }

    /** A task keeps its id if it is retried before it ever ran, or if its last delivery is handed back. */
    private static boolean mayRevive(Row row, long now) {
        return row.progress().firstRun() == 0 || row.progress().due() > now;
    }

    private static <T> T commit(Supplier<T> change) {
        long start = System.nanoTime();
        T result = change.get();
        LockSupport.parkNanos((System.nanoTime() - start) / 2);
        return result;
    }

    private static TaskRef ref(Row row) {
        return new TaskRef.ById(row.id());
    }
}
