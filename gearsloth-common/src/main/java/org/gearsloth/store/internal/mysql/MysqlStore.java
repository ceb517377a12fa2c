package org.gearsloth.store.internal.mysql;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.dbcp2.BasicDataSource;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.sql.Dialect;
import org.gearsloth.store.internal.sql.Sql;
import org.gearsloth.store.internal.sql.SqlTransaction;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Runs transactions on pooled connections, and again after a deadlock, a lost race or a stale connection. */
final class MysqlStore implements Store {
    private static final int MAX_TRIES = 10;
    private static final int DUPLICATE_KEY = 1062;
    private static final int DEADLOCK = 1213;
    /** Access denied, no database, no such table or column. */
    private static final Set<Integer> BROKEN = Set.of(1044, 1045, 1046, 1049, 1054, 1130, 1142, 1146, 1698);

    private final MysqlSettings settings;
    private final Consumer<Sql> preparation;
    private final BasicDataSource pool = new BasicDataSource();
    private volatile @Nullable Dialect dialect;

    MysqlStore(MysqlSettings settings, Consumer<Sql> preparation) {
        this.settings = settings;
        this.preparation = preparation;
        pool.setDriverClassName("com.mysql.cj.jdbc.Driver");
        pool.setUrl(settings.url());
        settings.properties()
                .stringPropertyNames()
                .forEach(name ->
                        pool.addConnectionProperty(name, settings.properties().getProperty(name)));
        pool.setMaxTotal(settings.connectionLimit());
        pool.setMaxWait(Duration.ofMillis(MysqlSettings.CALL_TIMEOUT_MILLIS));
        pool.setDefaultAutoCommit(false);
        pool.setDefaultTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
        // Each of these would be a round trip for every transaction.
        pool.setTestOnBorrow(false);
        pool.setRollbackOnReturn(false);
        pool.setAutoCommitOnReturn(false);
        pool.setAccessToUnderlyingConnectionAllowed(true);
        pool.setJmxName(null);
        // The short wait_timeout frees the locks of a client that has frozen or vanished.
        pool.setConnectionInitSqls(
                List.of(
                        "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', innodb_lock_wait_timeout = 3, lock_wait_timeout = 3, wait_timeout = 20, eq_range_index_dive_limit = 1"));
    }

    @Override
    public <T> T write(Function<Transaction, T> work) {
        return run(work, true);
    }

    @Override
    public <T> T read(Function<Snapshot, T> work) {
        return run(work::apply, false);
    }

    @Override
    public void close() {
        try {
            pool.close();
        } catch (SQLException e) {
            Logger.debug("Closing the connections to {} failed: {}", settings, e.getMessage());
        }
    }

    private <T> T run(Function<Transaction, T> work, boolean writing) {
        for (int tries = 1; ; tries++) {
            long start = System.nanoTime();
            try {
                return attempt(work, writing);
            } catch (SQLException e) {
                boolean raced = e.getErrorCode() == DEADLOCK || e.getErrorCode() == DUPLICATE_KEY;
                boolean stale = isConnectionLost(e)
                        && tries <= settings.connectionLimit()
                        && System.nanoTime() - start < 500_000_000;
                if (!(raced && tries < MAX_TRIES) && !stale) {
                    throw explain(e);
                }
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(tries * 1_000_000L));
            }
        }
    }

    private <T> T attempt(Function<Transaction, T> work, boolean writing) throws SQLException {
        Connection connection;
        try {
            connection = pool.getConnection();
        } catch (SQLException e) {
            throw explain(e.getCause() instanceof SQLException cause ? cause : e);
        }
        boolean ended = false;
        try {
            T result;
            try (Sql sql = new Sql(connection)) {
                result = work.apply(new SqlTransaction(sql, dialect(sql), writing));
            }
            commit(connection, writing);
            ended = true;
            return result;
        } catch (Sql.Failure e) {
            throw e.reason();
        } finally {
            release(connection, ended);
        }
    }

    private void commit(Connection connection, boolean writing) throws SQLException {
        try {
            connection.commit();
        } catch (SQLException e) {
            if (!writing || e.getErrorCode() == DEADLOCK) {
                throw e;
            }
            throw new StoreException(
                    StoreException.Kind.IN_DOUBT, settings + ": the commit failed: " + firstLine(e), e);
        }
    }

    private void release(Connection connection, boolean ended) {
        try {
            if (!ended) {
                connection.rollback();
            }
            connection.close();
        } catch (SQLException e) {
            pool.invalidateConnection(connection);
        }
    }

    private Dialect dialect(Sql sql) throws SQLException {
        Dialect known = dialect;
        if (known == null) {
            preparation.accept(sql);
            known = new MysqlDialect(sql.query("SELECT @@max_allowed_packet", row -> row.getLong(1))
                    .get(0));
            sql.connection().commit();
            dialect = known;
        }
        return known;
    }

    private StoreException explain(SQLException e) {
        return new StoreException(
                BROKEN.contains(e.getErrorCode()) ? StoreException.Kind.BROKEN : StoreException.Kind.UNAVAILABLE,
                settings + ": " + firstLine(e),
                e);
    }

    private static boolean isConnectionLost(SQLException e) {
        return String.valueOf(e.getSQLState()).startsWith("08");
    }

    private static String firstLine(SQLException e) {
        return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
    }
}
