package org.gearsloth.bench.database;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.testkit.Await;

/** A database that a contender keeps its tasks in. Every commit is flushed to the disk. */
public abstract class Database {
    /** Gearsloth's name for this kind of database. */
    public abstract String adapter();

    /** The JSON that points Gearsloth here. */
    public abstract String dbopt();

    /** Makes another empty database, on the same server if there is one. */
    public abstract Database sibling(Scope scope);

    /** Where a contender connects by JDBC. */
    public abstract String url();

    /** Returns this database as contenders see it from another host. Its siblings are as far away. */
    public abstract Database behindLink(Scope scope, Duration roundTrip);

    /** Where the benchmark itself connects, which is never behind a link. */
    abstract String directUrl();

    /** Gearsloth's table of tasks. */
    public abstract String table();

    public abstract String historyTable();

    public abstract String groupsTable();

    /** What the tables and indexes take on the disk, without a server's log. */
    public abstract long bytes();

    /** SQL that makes a task's id of a number. */
    public abstract String id(String number);

    /**
     * The statements that put copies of a table's only row in its place.
     *
     * @param insert copies the row of the table {@code model} for each {@code seq} in the table that it is given
     */
    public abstract List<String> multiplication(String table, int count, UnaryOperator<String> insert);

    /** Runs statements on one connection, and returns their rows. */
    public final List<List<String>> run(List<String> statements) {
        List<List<String>> rows = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection(directUrl());
                Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                if (statement.execute(sql)) {
                    read(statement.getResultSet(), rows);
                }
            }
            return rows;
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage() + ", in " + statements, e);
        }
    }

    public final List<List<String>> run(String statement) {
        return run(List.of(statement));
    }

    /** Counts the rows of a table, whose name a condition may follow. */
    public final long count(String rows) {
        return number("SELECT COUNT(*) FROM " + rows);
    }

    public final long number(String query) {
        return Long.parseLong(run(query).get(0).get(0));
    }

    public final void awaitNoRows(String query) {
        Await.until("no rows from " + query, () -> run(query + " LIMIT 1").isEmpty());
    }

    private static void read(ResultSet result, List<List<String>> rows) throws SQLException {
        while (result.next()) {
            List<String> row = new ArrayList<>();
            for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                row.add(String.valueOf(result.getString(column)));
            }
            rows.add(row);
        }
    }
}
