package org.gearsloth.stores.sql.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * How a record is stored. Each index slows the end of every task, so there are two: the id, and the primary key
 * (func, outcome, finished, id), which keeps each {@link Partition} in order. Whatever else records are found by is in
 * {@link HistoryTags}, and costs only those that have it.
 */
final class HistoryLayout {
    /** The records of one function with one outcome. */
    record Partition(String function, Outcome outcome) {}

    /** What it takes to remove a record, with its tags and its share of the counts. */
    record Stub(
            Partition partition,
            String id,
            long finished,
            int size,
            @Nullable String key,
            @Nullable String group,
            @Nullable String series,
            boolean hasErrors) {

        static final String COLUMNS = "id, finished, size, task_key, grp, series, errors IS NOT NULL";

        static Stub of(Ended ended) {
            return new Stub(
                    new Partition(ended.function(), ended.outcome()),
                    ended.id(),
                    ended.finishedAt(),
                    sizeOf(ended),
                    ended.key(),
                    ended.group(),
                    ended.series(),
                    !ended.errors().isEmpty());
        }

        static List<String> ids(List<Stub> stubs) {
            return stubs.stream().map(Stub::id).toList();
        }

        boolean endedWith(Stub other) {
            return finished == other.finished
                    && partition.outcome == other.partition.outcome
                    && partition.function.equals(other.partition.function);
        }

        static Stub read(Partition partition, ResultSet row) throws SQLException {
            return new Stub(
                    partition,
                    Sql.text(row, 1),
                    row.getLong(2),
                    row.getInt(3),
                    Sql.textOrNull(row, 4),
                    Sql.textOrNull(row, 5),
                    Sql.textOrNull(row, 6),
                    row.getBoolean(7));
        }
    }

    static final String COLUMNS =
            "id, func, task_key, grp, series, outcome, first_due, first_run, finished, run_millis,"
                    + " deliveries, cut, task, result, errors, notes";

    /** An outcome is stored as its place in this list. */
    private static final List<Outcome> OUTCOMES =
            List.of(Outcome.SUCCEEDED, Outcome.FAILED, Outcome.CANCELLED, Outcome.EXPIRED, Outcome.SKIPPED);

    private static final int TASK_CUT = 1;
    private static final int RESULT_CUT = 2;
    /** The numbers of a record, and what the database adds to it. */
    private static final int FIXED_BYTES = 100;

    private HistoryLayout() {}

    static int code(Outcome outcome) {
        return OUTCOMES.indexOf(outcome);
    }

    static Outcome outcome(int code) {
        return OUTCOMES.get(code);
    }

    /** Reads {@code func} and {@code outcome}, which start at a column. */
    static Partition partition(ResultSet row, int column) throws SQLException {
        return new Partition(Sql.text(row, column), outcome(row.getInt(column + 1)));
    }

    /** Reads {@link #COLUMNS}. */
    static Ended read(ResultSet row) throws SQLException {
        int cut = row.getInt(12);
        byte[] result = row.getBytes(14);
        boolean hasResult = !row.wasNull();
        return new Ended(
                Sql.text(row, 1),
                Sql.text(row, 2),
                Sql.textOrNull(row, 3),
                Sql.textOrNull(row, 4),
                Sql.textOrNull(row, 5),
                outcome(row.getInt(6)),
                row.getLong(7),
                row.getLong(8),
                row.getLong(9),
                row.getLong(10),
                row.getInt(11),
                Sql.bytes(row, 13),
                (cut & TASK_CUT) != 0,
                result == null && hasResult ? new byte[0] : result,
                (cut & RESULT_CUT) != 0,
                Sql.text(row, 15),
                Sql.text(row, 16));
    }

    /** The values of {@link #COLUMNS}, and then those of {@code size} and {@code batch}. */
    static @Nullable Object[] values(Ended ended, int size, int batch) {
        return new @Nullable Object[] {
            ended.id(),
            ended.function(),
            ended.key(),
            ended.group(),
            ended.series(),
            code(ended.outcome()),
            ended.firstDue(),
            ended.firstRun(),
            ended.finishedAt(),
            ended.runMillis(),
            ended.deliveries(),
            (ended.taskCut() ? TASK_CUT : 0) | (ended.resultCut() ? RESULT_CUT : 0),
            ended.task(),
            ended.result(),
            ended.errors().isEmpty() ? null : ended.errors(),
            ended.notes().isEmpty() ? null : ended.notes(),
            size,
            batch
        };
    }

    /** About what a record takes on disk. Its texts are in an index or a tag as well. */
    private static int sizeOf(Ended ended) {
        byte[] result = ended.result();
        int texts = ended.id().length()
                + bytes(ended.function())
                + bytes(ended.key())
                + bytes(ended.group())
                + bytes(ended.series())
                + bytes(ended.errors());
        return FIXED_BYTES
                + 2 * texts
                + ended.notes().length()
                + ended.task().length
                + (result == null ? 0 : result.length);
    }

    private static int bytes(@Nullable String text) {
        return text == null || text.isEmpty() ? 0 : text.getBytes(UTF_8).length;
    }
}
