package org.gearsloth.stores.mysql;

import com.mysql.cj.jdbc.JdbcConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** Writes values into the statement, as the driver's own prepared statements do at several times the cost. */
final class InlineSql implements Server.Session {

    private final MysqlSettings settings;
    private final JdbcConnection connection;
    private final Statement statement;
    private final boolean transactional;
    private boolean still;

    /** {@code transactional} says whether the connection waits for a COMMIT. */
    InlineSql(MysqlSettings settings, JdbcConnection connection, boolean transactional) throws SQLException {
        this.settings = settings;
        this.transactional = transactional;
        this.connection = connection;
        statement = connection.createStatement();
        statement.setEscapeProcessing(false);
    }

    @Override
    public Connection connection() {
        return connection;
    }

    @Override
    public void execute(String sql) {
        try {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public int update(String sql, @Nullable Object... values) {
        try {
            return statement.executeUpdate(Literals.fill(sql, values));
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... values) {
        try {
            return Sql.all(statement.executeQuery(Literals.fill(sql, values)), reader);
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public <T> T patiently(Supplier<T> statements) {
        try {
            connection.setNetworkTimeout(Runnable::run, Server.SCAN_TIMEOUT_MILLIS);
            try {
                return statements.get();
            } finally {
                if (!connection.isClosed()) {
                    connection.setNetworkTimeout(Runnable::run, Server.CALL_TIMEOUT_MILLIS);
                }
            }
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public <T> T atOneMoment(Function<Boolean, T> queries) {
        if (transactional || still) {
            return queries.apply(still);
        }
        execute("START TRANSACTION READ ONLY");
        still = true;
        try {
            return queries.apply(true);
        } finally {
            still = false;
            endMoment();
        }
    }

    @Override
    public Dialect dialect() {
        return new MysqlDialect(
                connection.getSession().getServerSession().getServerVariable("max_allowed_packet", 1 << 20));
    }

    @Override
    public void commit() {
        try {
            if (transactional) {
                execute("COMMIT");
            }
        } catch (Failure e) {
            throw MysqlErrors.isLostRace(e.reason()) ? e : MysqlErrors.explainCommitting(settings, e.reason());
        }
    }

    @Override
    public void rollBack() {
        if (transactional) {
            execute("ROLLBACK");
        }
    }

    @Override
    public void close() throws SQLException {
        statement.close();
    }

    private void endMoment() {
        try {
            if (!connection.isClosed()) {
                statement.execute("ROLLBACK");
            }
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }
}
