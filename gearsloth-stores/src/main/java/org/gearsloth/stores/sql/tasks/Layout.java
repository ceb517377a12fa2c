package org.gearsloth.stores.sql.tasks;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * How a row and its marks are stored. One index, on (lane, due, id, state, func), serves claims, lists and counts. A task
 * of more than 8 KiB is in {@code large_task}, so that no query for many rows reads it.
 */
public final class Layout {
    public static final int SMALL_TASK_BYTES = 8192;

    /** The start of a query for {@link #read}, up to its table. */
    static final String SELECT = "SELECT id, func, task_key, first_due, size, task, lane, state, due, first_run,"
            + " deliveries, remaining, last_error, priority, task_group, expires, series, notes FROM ";

    static final String SELECT_WITHOUT_TASK = SELECT.replace(" task,", " NULL,");

    /** The id, and the columns of a row's progress. */
    static final List<String> PROGRESS =
            List.of("id", "lane", "state", "due", "first_run", "deliveries", "remaining", "last_error");
    /** Those, and the columns of its marks. */
    static final List<String> CHANGING = followed(PROGRESS, "priority", "task_group", "expires", "series", "notes");

    static final List<String> ALL = followed(CHANGING, "func", "task_key", "first_due", "size", "task", "large_task");

    /** A state is stored as its place in this list. */
    private static final List<State> STATES = List.of(State.SCHEDULED, State.RUNNING, State.DISABLED, State.STAGED);

    /**
     * A row as it was read.
     *
     * @param expires the column, which an update of the progress alone leaves as it is when the row leaves its queue
     */
    record Stored(Entry entry, String lane, long expires) {}

    private Layout() {}

    static int code(State state) {
        return STATES.indexOf(state);
    }

    static int code(Priority priority) {
        return switch (priority) {
            case HIGH -> 1;
            case NORMAL -> 0;
            case LOW -> -1;
        };
    }

    /** A state that was edited into nonsense reads as scheduled, so that the task is not lost. */
    static State state(int code) {
        return code >= 0 && code < STATES.size() ? STATES.get(code) : State.SCHEDULED;
    }

    static Priority priority(int code) {
        return code > 0 ? Priority.HIGH : code < 0 ? Priority.LOW : Priority.NORMAL;
    }

    /** Reads a row of {@link #SELECT}. */
    static Stored read(ResultSet row) throws SQLException {
        String lane = Sql.text(row, 7);
        Place place = Lanes.place(lane);
        Progress progress = new Progress(
                state(row.getInt(8)),
                isQueue(place),
                row.getLong(9),
                row.getLong(10),
                row.getInt(11),
                row.getInt(12),
                Sql.textOrNull(row, 13));
        long expires = row.getLong(16);
        Marks marks = new Marks(
                place,
                place == Place.WAITING ? Lanes.priority(lane) : priority(row.getInt(14)),
                Sql.textOrNull(row, 15),
                isQueue(place) ? expires : 0,
                row.getInt(17) != 0,
                Sql.text(row, 18));
        Row task = new Row(
                Sql.text(row, 1),
                Sql.text(row, 2),
                Sql.textOrNull(row, 3),
                row.getLong(4),
                row.getInt(5),
                row.getBytes(6),
                progress);
        return new Stored(new Entry(task, marks), lane, expires);
    }

    /** The values of {@link #ALL}. */
    static @Nullable Object[] values(Entry entry) {
        Row row = entry.row();
        Progress progress = row.progress();
        Marks marks = entry.marks();
        boolean small = row.size() <= SMALL_TASK_BYTES;
        return new @Nullable Object[] {
            row.id(),
            Lanes.of(entry),
            code(progress.state()),
            progress.due(),
            progress.firstRun(),
            progress.deliveries(),
            progress.remaining(),
            progress.lastError(),
            code(marks.priority()),
            "".equals(marks.group()) ? null : marks.group(),
            expires(entry),
            marks.series() ? 1 : 0,
            marks.notes().isEmpty() ? null : marks.notes(),
            row.function(),
            row.key(),
            row.firstDue(),
            row.size(),
            small ? row.task() : null,
            small ? null : row.task()
        };
    }

    /** The value of the column. */
    static long expires(Entry entry) {
        return isQueue(entry.marks().place()) ? entry.marks().expires() : 0;
    }

    private static List<String> followed(List<String> columns, String... more) {
        return Stream.concat(columns.stream(), Stream.of(more)).toList();
    }

    private static boolean isQueue(Place place) {
        return place == Place.WAITING || place == Place.HELD;
    }
}
