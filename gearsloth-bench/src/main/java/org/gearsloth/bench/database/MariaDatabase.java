package org.gearsloth.bench.database;

import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.testkit.Galera;
import org.gearsloth.testkit.LatencyProxy;
import org.gearsloth.testkit.MariaDb;

/** A MariaDB server, with the same settings for every contender. */
public final class MariaDatabase extends Database {
    private static final List<String> FLAGS = List.of(
            "--innodb-flush-log-at-trx-commit=1",
            "--innodb-buffer-pool-size=1G",
            "--innodb-log-file-size=512M",
            "--max-connections=400",
            "--max-allowed-packet=64M");
    private final MariaDb server;
    private final int port;
    private final String name;

    MariaDatabase(Scope scope) {
        this(scope.own(MariaDb.start(FLAGS.toArray(String[]::new))));
    }

    private MariaDatabase(MariaDb server) {
        this(server, server.port(), server.createDatabase());
    }

    private MariaDatabase(MariaDb server, int port, String name) {
        this.server = server;
        this.port = port;
        this.name = name;
    }

    /** Starts a Galera cluster whose nodes have the same settings. */
    public static Galera startCluster(Scope scope) {
        return scope.own(Galera.start(FLAGS));
    }

    /** Makes one empty database, and returns it as each node has it. */
    public static List<Database> onEachNode(Galera cluster) {
        String name = cluster.nodes().get(0).createDatabase();
        // The other nodes create the database only a moment after the first.
        cluster.nodes().forEach(node -> node.sql("CREATE DATABASE IF NOT EXISTS " + name));
        return cluster.nodes().stream()
                .<Database>map(node -> new MariaDatabase(node, node.port(), name))
                .toList();
    }

    @Override
    public String adapter() {
        return "mysql";
    }

    @Override
    public String dbopt() {
        return "{\"host\":\"127.0.0.1\",\"port\":" + port + ",\"user\":\"root\",\"database\":\"" + name + "\"}";
    }

    @Override
    public Database sibling(Scope scope) {
        return new MariaDatabase(server, port, server.createDatabase());
    }

    @Override
    public String id(String number) {
        return "LPAD(" + number + ", 26, '0')";
    }

    @Override
    public Database behindLink(Scope scope, Duration roundTrip) {
        return new MariaDatabase(
                server, scope.own(LatencyProxy.to(server.port(), roundTrip)).port(), name);
    }

    @Override
    public String url() {
        return url(port);
    }

    @Override
    String directUrl() {
        return url(server.port());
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
        return number("SELECT SUM(file_size) FROM information_schema.innodb_sys_tablespaces WHERE name LIKE '" + name
                + "/%'");
    }

    /** Rows in order go in faster than by the bulk mode of InnoDB. The export leaves no write for a trial. */
    @Override
    public List<String> multiplication(String table, int count, UnaryOperator<String> insert) {
        return List.of(
                "CREATE TEMPORARY TABLE model AS SELECT * FROM " + table,
                "TRUNCATE " + table,
                insert.apply("seq_1_to_" + count),
                "FLUSH TABLES " + table + " FOR EXPORT",
                "UNLOCK TABLES");
    }

    private String url(int to) {
        return "jdbc:mariadb://127.0.0.1:" + to + "/" + name + "?user=root";
    }
}
