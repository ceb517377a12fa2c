package org.gearsloth.system.backend;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Reads a store through the tables and columns that the manual documents, and writes to its inbox. */
public final class Tables {
    /** In the order of the column's numbers. */
    public enum Outcome {
        SUCCEEDED,
        FAILED,
        CANCELLED,
        EXPIRED,
        SKIPPED
    }

    public record StoredTask(String id, String function, String details) {}

    public record Ending(String id, String function, Outcome outcome, long finished) {}

    private interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final Backend backend;

    public Tables(Backend backend) {
        this.backend = backend;
    }

    public List<StoredTask> tasks() {
        return query(
                "SELECT id, func, state, lane, due, deliveries, last_error FROM " + backend.table("tasks"),
                row -> new StoredTask(
                        text(row, 1),
                        text(row, 2),
                        "state %d, lane %s, due %s, %d deliveries, last error %s"
                                .formatted(
                                        row.getInt(3),
                                        text(row, 4).replaceAll("\\P{Graph}", "."),
                                        Instant.ofEpochMilli(row.getLong(5)),
                                        row.getInt(6),
                                        text(row, 7))));
    }

    public List<Ending> history() {
        return query(
                "SELECT id, func, outcome, finished FROM " + backend.table("history"),
                row -> new Ending(text(row, 1), text(row, 2), Outcome.values()[row.getInt(3)], row.getLong(4)));
    }

    public List<String> pausedFunctions() {
        return query("SELECT func FROM " + backend.table("paused"), row -> text(row, 1));
    }

    /** Counts the rows of a table, named as in the manual but without {@code gearsloth_}. */
    public long count(String table) {
        return query("SELECT COUNT(*) FROM " + backend.table(table), row -> row.getLong(1))
                .get(0);
    }

    /** Adds a task to the inbox in a transaction, which it then commits or rolls back. */
    public void addToInbox(String task, boolean commit) throws SQLException {
        try (Connection connection = backend.connect();
                PreparedStatement insert =
                        connection.prepareStatement("INSERT INTO gearsloth_inbox (task) VALUES (?)")) {
            connection.setAutoCommit(false);
            insert.setString(1, task);
            insert.executeUpdate();
            if (commit) {
                connection.commit();
            } else {
                connection.rollback();
            }
        }
    }

    private <T> List<T> query(String sql, RowReader<T> reader) {
        try (Connection connection = backend.connect();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<T> all = new ArrayList<>();
            while (rows.next()) {
                all.add(reader.read(rows));
            }
            return all;
        } catch (SQLException e) {
            throw new AssertionError(sql + " failed", e);
        }
    }

    private static String text(ResultSet row, int column) throws SQLException {
        byte[] bytes = row.getBytes(column);
        return bytes == null ? "" : new String(bytes, UTF_8);
    }
}
