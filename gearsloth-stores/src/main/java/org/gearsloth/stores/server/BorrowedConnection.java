package org.gearsloth.stores.server;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * A connection from an application's pool, which the store uses as its own. Closing it gives it back as it was found,
 * since the application would lose its writes in a session that a store has set up.
 */
public final class BorrowedConnection implements InvocationHandler {
    /** How many a store holds at most, which leaves most of a usual pool to the application. */
    public static final int MOST = 4;

    /** Prepares a driver's connection, and returns what undoes all that a store does to it. */
    public interface Terms<C extends Connection> {
        Restoration take(C connection) throws SQLException;
    }

    public interface Restoration {
        void run() throws SQLException;
    }

    private final Connection pooled;
    private final Connection physical;
    private final Restoration restoration;
    private final AtomicBoolean returned = new AtomicBoolean();

    private BorrowedConnection(Connection pooled, Connection physical, Restoration restoration) {
        this.pooled = pooled;
        this.physical = physical;
        this.restoration = restoration;
    }

    public static <C extends Connection> C from(DataSource source, Class<C> driverType, Terms<C> terms)
            throws SQLException {
        Connection pooled = source.getConnection();
        try {
            C physical = pooled.unwrap(driverType);
            int timeout = physical.getNetworkTimeout();
            physical.setNetworkTimeout(Runnable::run, Server.CALL_TIMEOUT_MILLIS);
            Restoration own = terms.take(physical);
            BorrowedConnection borrowed = new BorrowedConnection(pooled, physical, () -> {
                own.run();
                physical.setNetworkTimeout(Runnable::run, timeout);
            });
            return driverType.cast(
                    Proxy.newProxyInstance(driverType.getClassLoader(), new Class<?>[] {driverType}, borrowed));
        } catch (SQLException e) {
            discard(pooled, pooled);
            throw e;
        }
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        if (method.getName().equals("close")) {
            giveBack();
            return null;
        }
        if (method.getName().equals("isClosed")) {
            // Nobody closes a connection that has closed by itself, and the pool would never get its place back.
            if (physical.isClosed()) {
                giveBack();
            }
            return returned.get();
        }
        try {
            return method.invoke(physical, arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }

    private void giveBack() throws SQLException {
        if (returned.compareAndSet(false, true)) {
            try {
                restoration.run();
            } catch (SQLException | RuntimeException e) {
                discard(pooled, physical);
                return;
            }
            pooled.close();
        }
    }

    private static void discard(Connection pooled, Connection physical) {
        try (pooled) {
            physical.abort(Runnable::run);
            // A pool learns that a connection is dead from a call that fails.
            try (Statement statement = pooled.createStatement()) {
                statement.execute("SELECT 1");
            }
        } catch (SQLException e) {
            Logger.trace("Gave a broken connection back to its pool: {}", e.getMessage());
        }
    }
}
