package org.gearsloth.stores.sql.migration;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.LockOrder;
import org.gearsloth.stores.sql.Meta;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.SqlTransaction;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.tinylog.Logger;

/**
 * Marks the series that release 1.0 has stored, so that lists of series have them. Finding them means reading every
 * task, so it is done once, in the background after the migration. The meta table keeps the id that it has reached.
 */
final class SeriesMarking {
    private static final String PLACE = "series_marking";
    private static final int BATCH_ROWS = 2000;
    private static final long RETRY_NANOS = 10_000_000_000L;

    /** A series has the option {@code cron}, whose letters JSON may escape. */
    private static final List<String> SIGNS = List.of("\"cron\"", "\\u006", "\\u007");

    private record Page(String lastId, boolean full, List<String> series) {}

    private final String name;
    private final Database database;
    private final CountDownLatch stopped = new CountDownLatch(1);

    SeriesMarking(String name, Database database) {
        this.name = name;
        this.database = database;
    }

    static void request(Meta meta) {
        meta.addIfAbsent(PLACE, "");
    }

    /** Starts the search, if a migration has asked for one that has not ended. */
    void start() {
        if (database.inspect((sql, dialect) -> new Meta(sql, dialect).get(PLACE))
                .isEmpty()) {
            return;
        }
        Thread thread = new Thread(this::run, "series-marking");
        thread.setDaemon(true);
        thread.start();
    }

    void stop() {
        stopped.countDown();
    }

    /** Rests after each step for as long as it took, which leaves the database to the roles. */
    private void run() {
        try {
            for (long pause = 0; !stopped.await(pause, NANOSECONDS); ) {
                long start = System.nanoTime();
                try {
                    if (!step()) {
                        return;
                    }
                    pause = System.nanoTime() - start;
                } catch (StoreException e) {
                    Logger.debug("The search for series in {} waits: {}", name, e.getMessage());
                    pause = RETRY_NANOS;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns whether to go on. */
    private boolean step() {
        Page page = database.inspect(
                        (sql, dialect) -> new Meta(sql, dialect).get(PLACE).map(after -> read(sql, dialect, after)))
                .orElse(null);
        if (page == null) {
            return false;
        }
        return LockOrder.retrying(order ->
                database.transact((sql, dialect) -> SqlTransaction.run(sql, dialect, order, transaction -> {
                    mark(transaction.queues().orElseThrow(), page.series());
                    if (page.full()) {
                        new Meta(sql, dialect).set(PLACE, page.lastId());
                    } else {
                        new Meta(sql, dialect).remove(PLACE);
                    }
                    return page.full();
                })));
    }

    private static Page read(Sql sql, Dialect dialect, String after) {
        Snapshot snapshot = SqlTransaction.snapshot(sql, dialect);
        List<String> ids = snapshot.idsAfter(after, BATCH_ROWS);
        String last = ids.isEmpty() ? after : ids.get(ids.size() - 1);
        String signs = SIGNS.stream()
                .map(sign -> dialect.contains("COALESCE(task, large_task)"))
                .collect(joining(" OR "));
        List<String> suspects = sql.patiently(() -> sql.query(
                "SELECT id FROM " + dialect.tasksById() + " WHERE id > ? AND id <= ? AND series = 0 AND (" + signs
                        + ")",
                row -> Sql.text(row, 1),
                Stream.concat(Stream.of(after, last), SIGNS.stream().map(sign -> sign.getBytes(US_ASCII)))
                        .toArray()));
        List<String> series = snapshot.find(suspects).stream()
                .filter(row -> snapshot.task(row).filter(SeriesMarking::recurs).isPresent())
                .map(Row::id)
                .toList();
        return new Page(last, ids.size() == BATCH_ROWS, series);
    }

    private static boolean recurs(byte[] task) {
        try {
            return TaskFields.parse(task).options().recurrence() != null;
        } catch (BadInputException e) {
            return false;
        }
    }

    private static void mark(Queues queues, List<String> ids) {
        queues.update(queues.find(ids).stream()
                .map(entry -> {
                    Marks was = entry.marks();
                    return new Entry(
                            entry.row(),
                            new Marks(was.place(), was.priority(), was.group(), was.expires(), true, was.notes()));
                })
                .toList());
    }
}
