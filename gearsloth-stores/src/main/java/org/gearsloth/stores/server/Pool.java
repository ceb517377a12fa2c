package org.gearsloth.stores.server;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.BiFunction;
import org.apache.commons.dbcp2.PoolableConnection;
import org.apache.commons.dbcp2.PoolableConnectionFactory;
import org.apache.commons.pool2.impl.GenericObjectPool;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.tinylog.Logger;

/** Connections to the node in use, which either all commit each statement or all wait for a commit. */
final class Pool implements AutoCloseable {
    private static final Duration PING_PERIOD = Duration.ofSeconds(12);
    private static final Duration PING_TIMEOUT = Duration.ofSeconds(2);

    static {
        OwnProcess.preventDbcpJmx();
    }

    private final Server server;
    private final NodeChecks checks;
    private final boolean transactional;
    private final Map<Connection, Address> nodeOf = Collections.synchronizedMap(new WeakHashMap<>());
    private final GenericObjectPool<PoolableConnection> pool;

    Pool(Server server, NodeChecks checks, int size, boolean transactional) {
        this.server = server;
        this.checks = checks;
        this.transactional = transactional;
        PoolableConnectionFactory factory =
                new PoolableConnectionFactory(() -> server.nodes().connect(this::connect), null);
        factory.setRollbackOnReturn(false);
        factory.setAutoCommitOnReturn(false);
        factory.setValidationQueryTimeout(PING_TIMEOUT);
        GenericObjectPoolConfig<PoolableConnection> config = new GenericObjectPoolConfig<>();
        config.setJmxEnabled(false);
        config.setMaxTotal(size);
        config.setMaxWait(Duration.ofMillis(Server.CALL_TIMEOUT_MILLIS));
        if (transactional) {
            // MySQL closes a writer's connection after 20 idle seconds. The pings keep it open, so that a task that
            // falls due after a lull does not wait for a new connection.
            config.setTimeBetweenEvictionRuns(PING_PERIOD);
            config.setTestWhileIdle(true);
            config.setNumTestsPerEvictionRun(-1);
            config.setEvictorShutdownTimeout(Duration.ZERO);
        }
        pool = new GenericObjectPool<>(factory, config);
        factory.setPool(pool);
    }

    /** Runs {@code work} once, and commits it. A failure to connect or a commit in doubt is a {@link StoreException}. */
    <T> T run(BiFunction<Sql, Dialect, T> work) throws SQLException {
        PoolableConnection pooled = borrowOnCurrentNode();
        try {
            return run(pooled.getInnermostDelegateInternal(), work);
        } catch (SQLException | StoreException e) {
            SQLException cause = Causes.find(e, SQLException.class);
            if (cause != null && server.fault(cause).condemnsTheNode()) {
                server.nodes().leave(nodeOf(pooled));
            }
            throw e;
        } finally {
            release(pooled);
        }
    }

    /** Closes the idle connections. */
    void clear() {
        pool.clear();
    }

    @Override
    public void close() {
        pool.close();
    }

    /** Closes the connection unless it can be used again. */
    private <T> T run(Connection connection, BiFunction<Sql, Dialect, T> work) throws SQLException {
        boolean reusable = false;
        try {
            checks.repeatIfDue(connection);
            try (Server.Session session = server.begin(connection, transactional)) {
                try {
                    T result = work.apply(session, session.dialect());
                    session.commit();
                    reusable = true;
                    return result;
                } finally {
                    reusable = reusable || rollBack(session);
                }
            }
        } catch (Sql.Failure e) {
            throw e.reason();
        } finally {
            if (!reusable) {
                close(connection);
            }
        }
    }

    private Connection connect(Address node) {
        try {
            Connection connection = server.connect(node, transactional);
            try {
                checks.inspect(connection);
            } catch (SQLException | RuntimeException e) {
                close(connection);
                throw e;
            }
            nodeOf.put(connection, node);
            return connection;
        } catch (SQLException e) {
            throw server.explainConnecting(e);
        }
    }

    private PoolableConnection borrowOnCurrentNode() {
        PoolableConnection pooled = borrow();
        while (!nodeOf(pooled).equals(server.nodes().current())) {
            close(pooled.getInnermostDelegateInternal());
            release(pooled);
            pooled = borrow();
        }
        return pooled;
    }

    private Address nodeOf(PoolableConnection pooled) {
        return requireNonNull(nodeOf.get(pooled.getInnermostDelegateInternal()));
    }

    private PoolableConnection borrow() {
        // A role is interrupted when it is told to finish, and must still be able to commit its last work.
        boolean interrupted = Thread.interrupted();
        try {
            return pool.borrowObject();
        } catch (StoreException e) {
            throw e;
        } catch (Exception e) {
            interrupted |= e instanceof InterruptedException;
            throw new StoreException(
                    StoreException.Kind.UNAVAILABLE,
                    server + (pool.isClosed() ? " is closed" : ": no connection is free: " + e.getMessage()),
                    e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Returns whether the connection can be used again. */
    private static boolean rollBack(Server.Session session) {
        try {
            session.rollBack();
            return !session.connection().isClosed();
        } catch (Sql.Failure | SQLException e) {
            return false;
        }
    }

    private void close(Connection connection) {
        try {
            connection.close();
        } catch (SQLException e) {
            Logger.debug("Closing a connection to {} failed: {}", server, e.getMessage());
        }
    }

    /** The pool drops a connection that comes back closed. Its invalidateObject would make us wait for a new one. */
    private void release(PoolableConnection pooled) {
        try {
            if (pooled.getInnermostDelegateInternal().isClosed()) {
                pooled.reallyClose();
            }
        } catch (SQLException e) {
            Logger.debug("Closing a connection to {} failed: {}", server, e.getMessage());
        } finally {
            pool.returnObject(pooled);
        }
    }
}
