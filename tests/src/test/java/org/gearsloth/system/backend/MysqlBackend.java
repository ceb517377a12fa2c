package org.gearsloth.system.backend;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.gearsloth.testkit.ControlledServer;
import org.gearsloth.testkit.Galera;
import org.gearsloth.testkit.GroupReplication;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.OracleMysql;

/** MariaDB or MySQL: one server, or a cluster in which every node takes writes. */
class MysqlBackend extends Backend {
    private final List<? extends ControlledServer> nodes;
    private final String sessionVariables;

    private MysqlBackend(List<? extends ControlledServer> nodes, String sessionVariables) {
        this.nodes = nodes;
        this.sessionVariables = sessionVariables;
        // On each node, since the others create the database only a moment after the first.
        for (ControlledServer node : nodes) {
            execute(node, "CREATE DATABASE IF NOT EXISTS " + DATABASE);
            execute(node, "SET GLOBAL innodb_print_all_deadlocks = ON");
        }
    }

    static Backend single() {
        return new MysqlBackend(List.of(MariaDb.start()), "");
    }

    static Backend galera() {
        Galera cluster = Galera.start();
        return new MysqlBackend(cluster.nodes(), "wsrep_sync_wait=1") {
            @Override
            public void awaitWhole() {
                cluster.awaitWhole();
            }
        };
    }

    static Backend groupReplication() {
        return new MysqlBackend(GroupReplication.start().nodes(), "group_replication_consistency='BEFORE'") {
            @Override
            public void restart(ControlledServer node) {
                node.restart();
                GroupReplication.join((OracleMysql) node);
            }
        };
    }

    @Override
    public List<? extends ControlledServer> nodes() {
        return nodes;
    }

    @Override
    List<String> flags(List<Integer> ports) {
        return serverFlags("mysql", "root", ports);
    }

    @Override
    public Connection connect() throws SQLException {
        return connect(addresses() + "/" + DATABASE);
    }

    @Override
    public long deadlocks() {
        return nodes.stream()
                .mapToLong(node -> execute(
                        node, "SELECT count FROM information_schema.innodb_metrics WHERE name = 'lock_deadlocks'"))
                .sum();
    }

    private Connection connect(String where) throws SQLException {
        return DriverManager.getConnection("jdbc:mysql://" + where
                + "?user=root&sslMode=DISABLED&openTelemetry=DISABLED&failOverReadOnly=false&socketTimeout=20000"
                + (sessionVariables.isEmpty() ? "" : "&sessionVariables=" + sessionVariables));
    }

    /** Returns the number that the statement gives, or 0 if it is no query. */
    private long execute(ControlledServer node, String sql) {
        try (Connection connection = connect("127.0.0.1:" + node.port() + "/");
                Statement statement = connection.createStatement()) {
            if (!statement.execute(sql)) {
                return 0;
            }
            ResultSet row = statement.getResultSet();
            row.next();
            return row.getLong(1);
        } catch (SQLException e) {
            throw new AssertionError(sql + " failed", e);
        }
    }
}
