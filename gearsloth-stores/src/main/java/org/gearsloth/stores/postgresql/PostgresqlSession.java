package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.sql.Types;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Sends the {@link Preamble} with a transaction's first statement, and a reader's COMMIT with its only one, so neither
 * costs a round trip. Texts go as bytes: they may hold zeros, and no encoding or collation applies.
 */
final class PostgresqlSession implements Server.Session {
    private interface Outcome<T> {
        T of(PreparedStatement statement) throws SQLException;
    }

    private static final Dialect DIALECT = new PostgresqlDialect();

    private final Connection connection;
    private final Preamble preamble;
    private final @Nullable Doubts doubts;
    private final Vacuum vacuum;
    private final long ticket = ThreadLocalRandom.current().nextLong(Long.MAX_VALUE);
    private int timeoutMillis = Server.CALL_TIMEOUT_MILLIS;
    private int deadRows;
    private boolean still;
    private boolean open;

    /** Without {@code doubts} it is a reader, which commits each statement. */
    PostgresqlSession(Connection connection, Preamble preamble, @Nullable Doubts doubts, Vacuum vacuum) {
        this.vacuum = vacuum;
        this.connection = connection;
        this.preamble = preamble;
        this.doubts = doubts;
    }

    @Override
    public Connection connection() {
        return connection;
    }

    @Override
    public Dialect dialect() {
        return DIALECT;
    }

    @Override
    public void execute(String sql) {
        run(sql, statement -> true);
    }

    @Override
    public int update(String sql, @Nullable Object... values) {
        int rows = run(sql, PreparedStatement::getUpdateCount, values);
        deadRows += sql.startsWith("INSERT") ? 0 : rows;
        return rows;
    }

    @Override
    public <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... values) {
        return run(sql, statement -> Sql.all(statement.getResultSet(), reader), values);
    }

    @Override
    public <T> T patiently(Supplier<T> statements) {
        int before = timeoutMillis;
        allow(Server.SCAN_TIMEOUT_MILLIS);
        // After a failure the transaction takes no statement, and closing the session sees to the connection.
        T result = statements.get();
        allow(before);
        return result;
    }

    @Override
    public <T> T atOneMoment(Function<Boolean, T> queries) {
        if (doubts != null || still) {
            return queries.apply(still);
        }
        still = true;
        try {
            return queries.apply(true);
        } finally {
            still = false;
            rollBack();
        }
    }

    @Override
    public void commit() {
        if (open) {
            open = false;
            try (Statement statement = connection.createStatement()) {
                statement.execute("COMMIT");
                vacuum.add(deadRows);
                for (SQLWarning warning = statement.getWarnings();
                        warning != null;
                        warning = warning.getNextWarning()) {
                    if (PostgresqlErrors.isAboutTheStandby(warning)) {
                        throw warning;
                    }
                }
            } catch (SQLException e) {
                throw PostgresqlErrors.fault(e) == Server.Fault.LOST_RACE
                        ? new Failure(e)
                        : requireNonNull(doubts).add(ticket, e);
            }
        }
    }

    @Override
    public void rollBack() {
        try {
            if (open && !connection.isClosed()) {
                open = false;
                try (Statement statement = connection.createStatement()) {
                    statement.execute("ROLLBACK");
                }
            }
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public void close() throws SQLException {
        if (timeoutMillis != Server.CALL_TIMEOUT_MILLIS && !connection.isClosed()) {
            connection.setNetworkTimeout(Runnable::run, Server.CALL_TIMEOUT_MILLIS);
        }
    }

    private void allow(int millis) {
        timeoutMillis = millis;
        try {
            connection.setNetworkTimeout(Runnable::run, millis);
        } catch (SQLException e) {
            throw new Failure(e);
        }
        if (open) {
            execute("SELECT " + Preamble.timeout(millis));
        }
    }

    private <T> T run(String sql, Outcome<T> outcome, @Nullable Object... values) {
        boolean first = !open;
        boolean alone = doubts == null && !still;
        String start = first
                ? preamble.begin(
                        still ? "REPEATABLE READ" : "READ COMMITTED",
                        timeoutMillis,
                        doubts == null ? "" : ", " + Doubts.LOCK)
                : "";
        try (PreparedStatement statement = connection.prepareStatement(start + sql + (alone ? "; COMMIT" : ""))) {
            int number = 1;
            if (first && doubts != null) {
                statement.setLong(number++, ticket);
            }
            for (Object value : values) {
                bind(statement, number++, value);
            }
            open = true;
            statement.execute();
            open = !alone;
            for (int i = 0; first && i < Preamble.RESULTS; i++) {
                statement.getMoreResults();
            }
            return outcome.of(statement);
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    private static void bind(PreparedStatement statement, int number, @Nullable Object value) throws SQLException {
        if (value == null) {
            statement.setNull(number, Types.OTHER);
        } else if (value instanceof String text) {
            statement.setBytes(number, text.getBytes(UTF_8));
        } else if (value instanceof Number whole) {
            statement.setLong(number, whole.longValue());
        } else {
            statement.setObject(number, value);
        }
    }
}
