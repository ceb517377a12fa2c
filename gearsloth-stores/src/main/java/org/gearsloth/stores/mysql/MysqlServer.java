package org.gearsloth.stores.mysql;

import com.mysql.cj.conf.PropertyKey;
import com.mysql.cj.jdbc.JdbcConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.SelfCheck;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.Connector;
import org.gearsloth.stores.server.Nodes;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database.Prepared;
import org.gearsloth.stores.sql.migration.Format;

/** As no connection ever changes its mode, a read is one round trip and a transaction needs no BEGIN. */
final class MysqlServer implements Server {
    /** Whatever could change a result is set, so that the server's defaults do not matter. */
    private static final String SESSION = "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION',"
            + " time_zone = '+00:00', completion_type = 0, sql_safe_updates = 0, sql_big_selects = 1,"
            + " sql_select_limit = 18446744073709551615, innodb_lock_wait_timeout = 3, lock_wait_timeout = 3,"
            + " eq_range_index_dive_limit = 1";
    /** The short timeouts free the locks of a client that has frozen or vanished. */
    private static final String TRANSACTIONS = ", autocommit = 0, wait_timeout = 20, net_write_timeout = 20";

    private static final String STATEMENTS = ", autocommit = 1, wait_timeout = 28800";
    private static final int PROTOCOL_MAX_BYTES = 1 << 30;

    private final MysqlSettings settings;
    private final Connector connector;
    private final MysqlSchema schema;
    private final Nodes nodes;
    private volatile MysqlTopology topology = MysqlTopology.SINGLE;

    MysqlServer(MysqlSettings settings) {
        this(settings, node -> MysqlSockets.open(settings, node));
    }

    MysqlServer(MysqlSettings settings, Connector connector) {
        this.connector = connector;
        this.settings = settings;
        schema = new MysqlSchema(settings.toString());
        nodes = new Nodes(settings.toString(), settings.addresses());
    }

    /** The session's variables that {@link #connect} sets. */
    static Stream<String> variables(MysqlTopology topology) {
        return Pattern.compile("([a-z_]+) =")
                .matcher(SESSION + TRANSACTIONS + STATEMENTS + ", " + topology.causalReads())
                .results()
                .map(found -> found.group(1))
                .distinct();
    }

    @Override
    public int connectionLimit() {
        return settings.connectionLimit();
    }

    @Override
    public Nodes nodes() {
        return nodes;
    }

    @Override
    public Connection connect(Address node, boolean transactional) throws SQLException {
        Connection connection = connector.open(node);
        try (Session sql = begin(connection, transactional)) {
            connection.setNetworkTimeout(Runnable::run, CALL_TIMEOUT_MILLIS);
            // The driver would refuse to read a task that was stored under a higher limit. We check what we send.
            ((JdbcConnection) connection)
                    .getPropertySet()
                    .getIntegerProperty(PropertyKey.maxAllowedPacket)
                    .setValue(PROTOCOL_MAX_BYTES);
            // A reader begins a transaction only to see one moment.
            sql.execute("SET SESSION TRANSACTION ISOLATION LEVEL "
                    + (transactional ? "READ COMMITTED" : "REPEATABLE READ"));
            // The driver is not told of autocommit, or it would wait for a ROLLBACK when it closes a silent connection.
            sql.execute(SESSION + (transactional ? TRANSACTIONS : STATEMENTS));
            topology = MysqlTopology.of(connection);
            if (topology != MysqlTopology.SINGLE) {
                sql.execute("SET SESSION " + topology.causalReads());
            }
            return connection;
        } catch (Sql.Failure e) {
            connection.close();
            throw e.reason();
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    @Override
    public void requireWritable(Connection connection) throws SQLException {
        Optional<String> obstacle = topology.whyNotWritable(connection);
        if (obstacle.isPresent()) {
            throw MysqlErrors.readOnly(obstacle.get());
        }
    }

    @Override
    public List<SelfCheck.Concern> risks(Connection connection) throws SQLException {
        if (!connection.getMetaData().getDatabaseProductVersion().contains("TiDB")) {
            return List.of();
        }
        return List.of(
                new SelfCheck.Concern(
                        false,
                        "The server is TiDB, which is untested",
                        "Its SKIP LOCKED takes no lock, so tasks may run twice and limits may be exceeded. Use MySQL or MariaDB."));
    }

    @Override
    public Session begin(Connection connection, boolean transactional) throws SQLException {
        return new InlineSql(settings, (JdbcConnection) connection, transactional, topology);
    }

    @Override
    public Format format(Sql sql, Dialect dialect) {
        return schema.format(sql, dialect);
    }

    @Override
    public Prepared prepare(Sql sql, Dialect dialect, boolean create) {
        return schema.prepare(sql, dialect, create);
    }

    @Override
    public long now(Sql sql) {
        return sql.query("SELECT CAST(UNIX_TIMESTAMP(NOW(3)) * 1000 AS SIGNED)", row -> row.getLong(1))
                .get(0);
    }

    @Override
    public Fault fault(SQLException failure) {
        if (MysqlErrors.isReadOnly(failure)) {
            return Fault.READ_ONLY;
        }
        if (MysqlErrors.isConnectionLost(failure)) {
            return MysqlErrors.isTimeout(failure) ? Fault.TIMED_OUT : Fault.DISCONNECTED;
        }

        return MysqlErrors.isLostRace(failure) ? Fault.LOST_RACE : Fault.OTHER;
    }

    @Override
    public StoreException explain(SQLException failure) {
        return MysqlErrors.explain(settings, failure);
    }

    @Override
    public StoreException explainConnecting(SQLException failure) {
        return MysqlErrors.explainConnecting(settings, failure);
    }

    @Override
    public String toString() {
        return settings.toString();
    }
}
