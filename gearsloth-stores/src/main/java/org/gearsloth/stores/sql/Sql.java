package org.gearsloth.stores.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements on one connection. Each {@code ?} in a statement stands for a value: a text, bytes, a whole number or
 * null. Users' text only ever goes in as a value.
 */
public interface Sql {
    /** Reads the current row of a result. */
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** Carries a driver's exception out through a transaction's work, to the store that knows what it means. */
    final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public Failure(SQLException cause) {
            super(cause);
        }

        public SQLException reason() {
            return (SQLException) requireNonNull(getCause());
        }
    }

    /** A table whose rows are locked to decide something, with its key and any of its BIGINT columns. */
    record GuardTable(String name, String keyColumn, String numberColumn) {}

    Connection connection();

    /** Notes that a decision rests on rows that are now locked. A cluster needs more than the locks to uphold it. */
    default void guard(GuardTable table, Collection<String> keys) {}

    /** Runs a statement that has no values and is used once, such as DDL. */
    void execute(String sql);

    int update(String sql, @Nullable Object... values);

    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... values);

    /** Gives statements that may read every row more time than a call usually has. */
    default <T> T patiently(Supplier<T> statements) {
        return statements.get();
    }

    /** Lets queries see no commit of others between them, where it can. It tells them whether it could. Calls may nest. */
    <T> T atOneMoment(Function<Boolean, T> queries);

    /** Reads text as UTF-8, whatever the connection's character set. */
    static @Nullable String textOrNull(ResultSet row, int column) throws SQLException {
        byte[] bytes = row.getBytes(column);
        return bytes == null ? null : new String(bytes, UTF_8);
    }

    static String text(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(textOrNull(row, column), "");
    }

    static byte[] bytes(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(row.getBytes(column), new byte[0]);
    }

    /** Reads a result to its end, and closes it. */
    static <T> List<T> all(ResultSet rows, RowReader<T> reader) throws SQLException {
        try (rows) {
            List<T> result = new ArrayList<>();
            while (rows.next()) {
                result.add(reader.read(rows));
            }
            return result;
        }
    }

    static PreparedStatement bind(PreparedStatement statement, @Nullable Object... values) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            if (value == null) {
                statement.setNull(i + 1, Types.NULL);
            } else if (value instanceof String text) {
                statement.setString(i + 1, text);
            } else if (value instanceof byte[] bytes) {
                statement.setBytes(i + 1, bytes);
            } else {
                statement.setLong(i + 1, ((Number) value).longValue());
            }
        }
        return statement;
    }
}
