package org.gearsloth.stores.sql;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where the databases' SQL differs. */
public interface Dialect {
    /** The quoted name of the table of tasks. */
    String tasks();

    /** The quoted name of the table of paused functions. */
    String paused();

    /** The quoted name of the table with the format version. */
    String meta();

    /** The tables of history, policies, groups and locks. */
    ExtraTables extras();

    /** The quoted name of the table that points to series and to rows that expire. */
    String lookup();

    /** A table, with a hint to read it by its primary key. */
    default String byId(String table) {
        return table;
    }

    default String tasksById() {
        return byId(tasks());
    }

    /** The table of tasks, with a hint to read it by lane and due time. */
    String tasksByDue();

    /** The table of groups, with a hint to read it by lane and time. */
    default String groupsByTurn() {
        return extras().name("groups");
    }

    /** The start of a statement that deletes rows of a table by id, up to its WHERE. */
    String deleteById(String name);

    /** An INSERT that passes over rows whose key is taken, from what follows its INTO. */
    String insertIfAbsent(String tableAndValues);

    /** The condition that an expression contains the bytes of one value. */
    default String contains(String expression) {
        return "INSTR(" + expression + ", ?)";
    }

    /**
     * The condition that a column contains one value, whatever the case of ASCII letters. It may hold for some other
     * rows too.
     */
    String mayContain(String column);

    /**
     * A query that hops from lane to lane of a table, for their names and earliest due times in order. Its values are the first
     * lane, the one to stop before, and a limit.
     */
    String fronts(String tableByLane);

    /** How many queries one statement may join with UNION ALL. */
    int queriesPerStatement();

    /** The end of a SELECT that locks its rows. */
    String forUpdate();

    /** Whether a lock that has waited for a row misses another that has taken its id meanwhile. */
    default boolean missesReplacedRows() {
        return false;
    }

    /** Whether a SELECT that locks also locks each deleted row that it reads past, which is slow in a busy queue. */
    default boolean locksDeletedRows() {
        return false;
    }

    /** The end of a SELECT that locks its rows, and passes over those that are locked. */
    String skipLocked();

    /** The inbox's {@code task} column as bytes. */
    String inboxBytes();

    /** Many where a statement is a round trip, and one where compiling it costs more than running it. */
    int rowsPerStatement();

    /** The bytes of tasks that one INSERT of several rows may carry. */
    long bytesPerStatement();

    /** The size of the largest task that the database takes. */
    long maxTaskBytes();

    /** How many of so many rows one statement of a fixed text should take. */
    default int rowsOf(int rows) {
        return Math.min(rows, rowsPerStatement());
    }

    /** What follows a column in the condition that it has one of some texts. It adds the values of its marks. */
    default String among(List<String> texts, List<Object> values) {
        values.addAll(texts);
        return " IN (" + Batch.repeat("?", texts.size()) + ")";
    }

    /** What follows the table in an INSERT of a batch. It adds the values of its marks to an empty list. */
    String source(Batch batch, List<@Nullable Object> values);

    /** Adds rows to the table of tasks. */
    void insert(Sql sql, Batch batch);

    /** Adds one row whose task is larger than {@link #bytesPerStatement}, or throws if the database can never take it. */
    default void insertLarge(Sql sql, Batch one, int taskBytes) {
        insert(sql, one);
    }

    /** Sets the other columns of rows of the table of tasks, by their ids. */
    void update(Sql sql, Batch batch);
}
