package org.gearsloth.bench;

import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.testkit.Galera;
import org.gearsloth.testkit.MariaDb;

/** A MariaDB server, with the same settings for every contender. */
final class MariaDatabase extends Database {
    static final List<String> FLAGS = List.of(
            "--innodb-flush-log-at-trx-commit=1",
            "--innodb-buffer-pool-size=1G",
            "--innodb-log-file-size=512M",
            "--max-allowed-packet=64M");

    private final MariaDb server;
    private final String name;

    MariaDatabase(Scope scope) {
        this(scope.own(MariaDb.start(FLAGS.toArray(String[]::new))));
    }

    private MariaDatabase(MariaDb server) {
        this(server, server.createDatabase());
    }

    private MariaDatabase(MariaDb server, String name) {
        this.server = server;
        this.name = name;
    }

    /** Makes one empty database, and returns it as each node has it. */
    static List<Database> onEachNode(Galera cluster) {
        String name = cluster.nodes().get(0).createDatabase();
        // The other nodes create the database only a moment after the first.
        cluster.nodes().forEach(node -> node.sql("CREATE DATABASE IF NOT EXISTS " + name));
        return cluster.nodes().stream()
                .<Database>map(node -> new MariaDatabase(node, name))
                .toList();
    }

    @Override
    String adapter() {
        return "mysql";
    }

    @Override
    String dbopt() {
        return server.dbopt(name);
    }

    @Override
    Database sibling(Scope scope) {
        return new MariaDatabase(server);
    }

    @Override
    String id(String number) {
        return "LPAD(" + number + ", 26, '0')";
    }

    @Override
    List<String> gearmandFlags() {
        return List.of(
                "--queue-type=MySQL",
                "--mysql-host=127.0.0.1",
                "--mysql-port=" + server.port(),
                "--mysql-user=root",
                "--mysql-db=" + name);
    }

    @Override
    String url() {
        return "jdbc:mariadb://127.0.0.1:" + server.port() + "/" + name + "?user=root";
    }

    @Override
    String table() {
        return "gearsloth_tasks";
    }

    @Override
    String historyTable() {
        return "gearsloth_history";
    }

    @Override
    long bytes() {
        return number("SELECT SUM(file_size) FROM information_schema.innodb_sys_tablespaces WHERE name LIKE '" + name
                + "/%'");
    }

    /** Rows in order go in faster than by the bulk mode of InnoDB. The export leaves no write for a trial. */
    @Override
    List<String> multiplication(String table, int count, UnaryOperator<String> insert) {
        return List.of(
                "CREATE TEMPORARY TABLE model AS SELECT * FROM " + table,
                "TRUNCATE " + table,
                insert.apply("seq_1_to_" + count),
                "FLUSH TABLES " + table + " FOR EXPORT",
                "UNLOCK TABLES");
    }

    @Override
    Plan explain(String statement) {
        List<String> row = run("EXPLAIN " + statement).get(0);
        String access = row.get(3);
        String extra = row.get(9);
        return new Plan(
                statement,
                access + " on " + row.get(5) + ", rows: " + row.get(8) + ", " + extra,
                access.matches("const|ref|range") && !extra.contains("filesort"));
    }
}
