package org.gearsloth.stores.mysql;

import com.mysql.cj.conf.HostInfo;
import com.mysql.cj.conf.PropertyKey;
import com.mysql.cj.conf.RuntimeProperty;
import com.mysql.cj.jdbc.JdbcConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.gearsloth.config.ConfigException;
import org.gearsloth.store.Store;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.BorrowedConnection;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.server.ServerStore;

/** A store on an application's own connections to MySQL or MariaDB. */
public final class MysqlLoans {
    private MysqlLoans() {}

    /** {@code sample} is one of the source's connections, which names the database. */
    public static Store open(DataSource source, Connection sample) throws SQLException {
        HostInfo host = sample.unwrap(JdbcConnection.class).getSession().getHostInfo();
        String database = Objects.toString(sample.getCatalog(), "");
        if (database.isEmpty()) {
            throw new ConfigException("The DataSource's URL must name a database");
        }
        MysqlSettings settings = new MysqlSettings(
                List.of(new Address(host.getHost(), host.getPort())),
                Map.of("dbname", database),
                null,
                null,
                Server.CALL_TIMEOUT_MILLIS,
                BorrowedConnection.MOST);
        return new ServerStore(
                new MysqlServer(
                        settings, node -> BorrowedConnection.from(source, JdbcConnection.class, MysqlLoans::take)),
                ServerStore.Use.OWN);
    }

    private static BorrowedConnection.Restoration take(JdbcConnection connection) throws SQLException {
        String isolation = switch (connection.getTransactionIsolation()) {
            case Connection.TRANSACTION_READ_UNCOMMITTED -> "READ UNCOMMITTED";
            case Connection.TRANSACTION_READ_COMMITTED -> "READ COMMITTED";
            case Connection.TRANSACTION_SERIALIZABLE -> "SERIALIZABLE";
            default -> "REPEATABLE READ";
        };
        List<String> variables =
                MysqlServer.variables(MysqlTopology.of(connection)).toList();
        execute(connection, "ROLLBACK", set(variables, name -> "@gearsloth_" + name + " = @@SESSION." + name));
        RuntimeProperty<Integer> packet = connection.getPropertySet().getIntegerProperty(PropertyKey.maxAllowedPacket);
        RuntimeProperty<Boolean> reconnect = connection.getPropertySet().getBooleanProperty(PropertyKey.autoReconnect);
        int packetWas = packet.getValue();
        boolean reconnectWas = reconnect.getValue();
        // The new session would commit each statement of a transaction by itself.
        reconnect.setValue(false);
        return () -> {
            execute(
                    connection,
                    "ROLLBACK",
                    set(variables, name -> "@@SESSION." + name + " = @gearsloth_" + name),
                    "SET SESSION TRANSACTION ISOLATION LEVEL " + isolation);
            packet.setValue(packetWas);
            reconnect.setValue(reconnectWas);
        };
    }

    private static String set(List<String> variables, UnaryOperator<String> assignment) {
        return variables.stream().map(assignment).collect(Collectors.joining(", ", "SET ", ""));
    }

    private static void execute(Connection connection, String... statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        }
    }
}
