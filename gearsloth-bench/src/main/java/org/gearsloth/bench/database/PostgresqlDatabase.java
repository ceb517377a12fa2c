package org.gearsloth.bench.database;

import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.testkit.LatencyProxy;
import org.gearsloth.testkit.Postgresql;

/** A PostgreSQL server, with as much memory and log as MariaDB gets. */
final class PostgresqlDatabase extends Database {
    private final Postgresql server;
    private final int port;
    private final String name;

    PostgresqlDatabase(Scope scope) {
        // The contenders' pools together need more connections than the default.
        this(scope.own(Postgresql.start(
                "shared_buffers=1GB",
                "max_wal_size=2GB",
                "max_connections=400",
                "wal_level=minimal",
                "max_wal_senders=0")));
    }

    private PostgresqlDatabase(Postgresql server) {
        this(server, server.port(), server.createDatabase());
    }

    private PostgresqlDatabase(Postgresql server, int port, String name) {
        this.server = server;
        this.port = port;
        this.name = name;
    }

    @Override
    public String adapter() {
        return "postgresql";
    }

    @Override
    public String dbopt() {
        return "{\"host\":\"127.0.0.1\",\"port\":" + port + ",\"user\":\"" + Postgresql.USER + "\",\"database\":\""
                + name + "\"}";
    }

    @Override
    public Database sibling(Scope scope) {
        return new PostgresqlDatabase(server, port, server.createDatabase());
    }

    @Override
    public String id(String number) {
        return "LPAD((" + number + ")::text, 26, '0')::bytea";
    }

    @Override
    public Database behindLink(Scope scope, Duration roundTrip) {
        return new PostgresqlDatabase(
                server, scope.own(LatencyProxy.to(server.port(), roundTrip)).port(), name);
    }

    @Override
    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + name + "?user=" + Postgresql.USER;
    }

    @Override
    String directUrl() {
        return server.url(name);
    }

    @Override
    public String table() {
        return "gearsloth_tasks";
    }

    @Override
    public String historyTable() {
        return "gearsloth_history";
    }

    @Override
    public String groupsTable() {
        return "gearsloth_groups";
    }

    @Override
    public long bytes() {
        return number("SELECT pg_database_size(current_database())");
    }

    /**
     * At the minimal level, nothing is logged of a table that the transaction has truncated. The vacuum and the
     * checkpoint leave no write for a trial.
     */
    @Override
    public List<String> multiplication(String table, int count, UnaryOperator<String> insert) {
        return List.of(
                "CREATE TEMPORARY TABLE model AS SELECT * FROM " + table,
                "BEGIN",
                "TRUNCATE " + table,
                insert.apply("generate_series(1::bigint, " + count + ") AS seq"),
                "COMMIT",
                "VACUUM (ANALYZE) " + table,
                "CHECKPOINT");
    }
}
