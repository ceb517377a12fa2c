package org.gearsloth.stores.mysql;

import com.mysql.cj.jdbc.JdbcConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** Writes values into the statement, as the driver's own prepared statements do at several times the cost. */
final class InlineSql implements Server.Session {

    /**
     * A node that is cut off from its cluster ends a waiting commit as a conflict, though the other nodes may have it.
     * The node takes seconds to find that it is cut off, so only a conflict that comes sooner than this is certain.
     */
    private static final long PROMPT_NANOS = 1_000_000_000;

    private final MysqlSettings settings;
    private final JdbcConnection connection;
    private final Statement statement;
    private final boolean transactional;
    private final @Nullable LockWrites lockWrites;
    private boolean still;
    private boolean hasWritten;

    /** {@code transactional} says whether the connection waits for a COMMIT. */
    InlineSql(MysqlSettings settings, JdbcConnection connection, boolean transactional, MysqlTopology topology)
            throws SQLException {
        this.settings = settings;
        this.transactional = transactional;
        this.connection = connection;
        lockWrites = topology == MysqlTopology.SINGLE ? null : new LockWrites();
        statement = connection.createStatement();
        statement.setEscapeProcessing(false);
    }

    @Override
    public Connection connection() {
        // Whoever takes the connection may write through it.
        hasWritten = true;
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
        hasWritten = true;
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
    public void guard(GuardTable table, Collection<String> keys) {
        if (lockWrites != null) {
            lockWrites.add(table, keys);
        }
    }

    @Override
    public Dialect dialect() {
        return new MysqlDialect(
                connection.getSession().getServerSession().getServerVariable("max_allowed_packet", 1 << 20));
    }

    @Override
    public void commit() {
        // A transaction that has only looked is left to be a read, so that idle daemons cause no conflicts.
        if (lockWrites != null && hasWritten) {
            lockWrites.write(this, dialect());
        }
        long start = System.nanoTime();
        try {
            if (transactional) {
                execute("COMMIT");
            }
        } catch (Failure e) {
            throw MysqlErrors.isLostRace(e.reason()) && System.nanoTime() - start < PROMPT_NANOS
                    ? e
                    : MysqlErrors.explainCommitting(settings, e.reason());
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
