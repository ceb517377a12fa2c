package org.gearsloth.stores.postgresql;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.gearsloth.store.Store;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.BorrowedConnection;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.server.ServerStore;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import org.postgresql.jdbc.AutoSave;
import org.postgresql.util.HostSpec;

/** A store on an application's own connections to PostgreSQL. */
public final class PostgresqlLoans {
    private PostgresqlLoans() {}

    /** {@code sample} is one of the source's connections, which names the database. */
    public static Store open(DataSource source, Connection sample) throws SQLException {
        HostSpec host = sample.unwrap(BaseConnection.class).getQueryExecutor().getHostSpec();
        PostgresqlSettings settings = new PostgresqlSettings(
                List.of(new Address(host.getHost(), host.getPort())),
                sample.getCatalog(),
                List.of(),
                false,
                Map.of(),
                null,
                Server.CALL_TIMEOUT_MILLIS,
                BorrowedConnection.MOST);
        return new ServerStore(
                new PostgresqlServer(
                        settings, node -> BorrowedConnection.from(source, BaseConnection.class, PostgresqlLoans::take)),
                ServerStore.Use.OWN);
    }

    /** The store sets nothing on the server beyond a transaction, so only the driver has anything to remember. */
    private static BorrowedConnection.Restoration take(BaseConnection connection) throws SQLException {
        boolean autoCommit = connection.getAutoCommit();
        int threshold = connection.getPrepareThreshold();
        AutoSave autoSave = connection.getAutosave();
        connection.setAutoCommit(true);
        connection.setPrepareThreshold(0);
        connection.setAutosave(AutoSave.NEVER);
        return () -> {
            if (connection.getTransactionState() != TransactionState.IDLE) {
                try (Statement statement = connection.createStatement()) {
                    statement.execute("ROLLBACK");
                }
            }
            connection.setAutosave(autoSave);
            connection.setPrepareThreshold(threshold);
            connection.setAutoCommit(autoCommit);
        };
    }
}
