package org.gearsloth.stores.sql;

/**
 * Where the databases differ in the tables beside that of the tasks: {@code history}, {@code history_tags}, {@code history_counts}, {@code policies},
 * {@code groups} and {@code locks}.
 */
public interface ExtraTables {
    /** The quoted name of one of the tables. */
    String name(String table);

    /** The table of records, with a hint to read it by id. */
    String historyById();

    /** The start of a statement that deletes records by id, up to its WHERE. */
    default String deleteHistoryById() {
        return "DELETE FROM " + historyById();
    }

    /** What follows an INSERT and precedes the assignments to a row whose primary key is taken. */
    String onDuplicate(String keyColumns);

    /** In such an assignment, the value that was to be inserted. */
    String incoming(String column);

    /** Whether the database has much unused space that {@link #shrink} would give back. */
    default boolean canShrink(Sql sql) {
        return false;
    }

    /** Gives a little of it back. */
    default void shrink(Sql sql) {}
}
