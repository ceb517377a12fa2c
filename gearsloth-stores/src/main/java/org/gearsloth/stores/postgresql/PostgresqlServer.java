package org.gearsloth.stores.postgresql;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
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

/** Its connections have no state, so a pooler may give each transaction another one. */
final class PostgresqlServer implements Server {
    private final PostgresqlSettings settings;
    private final Connector connector;
    private final PostgresqlErrors errors;
    private final Preamble preamble;
    private final Doubts doubts;
    private final Vacuum vacuum;
    private final Nodes nodes;

    PostgresqlServer(PostgresqlSettings settings) {
        this(settings, node -> PostgresqlSockets.open(settings, node));
    }

    PostgresqlServer(PostgresqlSettings settings, Connector connector) {
        this.connector = connector;
        this.settings = settings;
        errors = new PostgresqlErrors(settings.toString());
        preamble = new Preamble(settings.searchPath());
        doubts = new Doubts(errors);
        nodes = new Nodes(settings.toString(), settings.addresses());
        vacuum = new Vacuum(connector, nodes, preamble, errors);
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
    public boolean needsWritableNode() {
        return settings.needsPrimary() || Server.super.needsWritableNode();
    }

    @Override
    public void requireWritable(Connection connection) throws SQLException {
        PostgresqlChecks.requireWritable(connection);
    }

    @Override
    public List<SelfCheck.Concern> risks(Connection connection) throws SQLException {
        return PostgresqlChecks.risks(connection, settings.searchPath().isEmpty());
    }

    @Override
    public List<SelfCheck.Concern> concerns(Sql sql) {
        return PostgresqlChecks.concerns(sql);
    }

    @Override
    public Connection connect(Address node, boolean transactional) throws SQLException {
        Connection connection = connector.open(node);
        connection.setNetworkTimeout(Runnable::run, CALL_TIMEOUT_MILLIS);
        return connection;
    }

    @Override
    public Session begin(Connection connection, boolean transactional) {
        if (transactional) {
            doubts.settle(() -> new PostgresqlSession(connection, preamble, doubts, vacuum));
        }
        return new PostgresqlSession(connection, preamble, transactional ? doubts : null, vacuum);
    }

    @Override
    public Format format(Sql sql, Dialect dialect) {
        return PostgresqlSchema.format(sql, dialect, settings.toString());
    }

    @Override
    public Prepared prepare(Sql sql, Dialect dialect, boolean create) {
        return new Prepared(PostgresqlSchema.prepare(sql, dialect, create, settings.toString()), null);
    }

    @Override
    public long now(Sql sql) {
        return sql.query("SELECT (EXTRACT(EPOCH FROM clock_timestamp()) * 1000)::bigint", row -> row.getLong(1))
                .get(0);
    }

    @Override
    public Fault fault(SQLException failure) {
        return PostgresqlErrors.fault(failure);
    }

    @Override
    public StoreException explain(SQLException failure) {
        return errors.explain(failure);
    }

    @Override
    public StoreException explainConnecting(SQLException failure) {
        return errors.explainConnecting(failure);
    }

    @Override
    public String toString() {
        return settings.toString();
    }
}
