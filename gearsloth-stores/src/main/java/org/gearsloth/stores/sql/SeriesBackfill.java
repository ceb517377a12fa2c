package org.gearsloth.stores.sql;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Marks the series that release 1.0 has stored. It reads the tasks by id, which is by age, and keeps its place in the
 * meta table. So it goes on after an interruption, and a later pass reads only what has been stored since.
 */
final class SeriesBackfill {
    private static final String PLACE = "series_marked_to";
    private static final int BATCH_ROWS = 2000;
    private static final int BATCHES_PER_SAVE = 50;
    /** A host whose clock is behind may still store ids this old. */
    private static final long SETTLE_MILLIS = 600_000;
    /** A series has the option {@code cron}, whose letters JSON may escape. */
    private static final List<String> SIGNS = List.of("\"cron\"", "\\u006", "\\u007");

    private record Batch(String lastId, boolean full, List<String> series) {}

    private final Database database;
    private @Nullable String place;
    private String saved = "";
    private int batches;

    SeriesBackfill(Database database) {
        this.database = database;
    }

    /** Reads one batch, and returns whether to go on. */
    boolean step() {
        if (place == null) {
            saved = database.inspect((sql, dialect) -> Format.meta(sql, dialect, PLACE))
                    .orElse("");
            place = saved;
        }
        String from = place;
        Batch batch = database.inspect((sql, dialect) -> read(sql, dialect, from));
        if (!batch.series().isEmpty()) {
            database.transact((sql, dialect) -> mark(new SqlTransaction(sql, dialect, true), batch.series()));
        }
        if (!batch.full() || ++batches % BATCHES_PER_SAVE == 0) {
            save(batch.lastId());
        }
        place = batch.lastId();
        return batch.full();
    }

    private void save(String lastId) {
        String settled = TaskIds.next(System.currentTimeMillis() - SETTLE_MILLIS);
        String reached = lastId.compareTo(settled) < 0 ? lastId : settled;
        if (reached.compareTo(saved) > 0) {
            database.transact((sql, dialect) -> {
                Format.addMeta(sql, dialect, PLACE, reached);
                return sql.update(
                        "UPDATE " + dialect.meta() + " SET value = ? WHERE name = ? AND value < ?",
                        reached,
                        PLACE,
                        reached);
            });
            saved = reached;
        }
    }

    private static Batch read(Sql sql, Dialect dialect, String after) {
        String from = "SELECT id FROM " + dialect.tasksById() + " WHERE id > ?";
        List<String> ids = sql.query(from + " ORDER BY id LIMIT ?", row -> Sql.text(row, 1), after, BATCH_ROWS);
        String last = ids.isEmpty() ? after : ids.get(ids.size() - 1);
        String signs = SIGNS.stream()
                .map(sign -> dialect.contains("COALESCE(task, large_task)"))
                .collect(joining(" OR "));
        List<String> suspects = sql.patiently(() -> sql.query(
                from + " AND id <= ? AND series = 0 AND (" + signs + ")",
                row -> Sql.text(row, 1),
                Stream.concat(Stream.of(after, last), SIGNS.stream().map(sign -> sign.getBytes(US_ASCII)))
                        .toArray()));
        SqlTransaction snapshot = new SqlTransaction(sql, dialect, false);
        List<String> series = snapshot.find(suspects).stream()
                .filter(row -> snapshot.task(row).filter(SeriesBackfill::recurs).isPresent())
                .map(Row::id)
                .toList();
        return new Batch(last, ids.size() == BATCH_ROWS, series);
    }

    private static boolean recurs(byte[] task) {
        try {
            return TaskFields.parse(task).options().recurrence() != null;
        } catch (BadInputException e) {
            return false;
        }
    }

    private static boolean mark(SqlTransaction transaction, List<String> ids) {
        Queues queues = transaction.queues().orElseThrow();
        queues.update(queues.find(ids).stream()
                .map(entry -> {
                    Marks was = entry.marks();
                    return new Entry(
                            entry.row(),
                            new Marks(was.place(), was.priority(), was.group(), was.expires(), true, was.notes()));
                })
                .toList());
        return true;
    }
}
