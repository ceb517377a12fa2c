package org.gearsloth.system.backend;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.PostgresqlPair;

/** PostgreSQL: one server, or a primary with a synchronous standby. */
public final class PostgresqlBackend extends Backend {
    private final List<Postgresql> nodes;
    private final Optional<PostgresqlPair> pair;

    private PostgresqlBackend(List<Postgresql> nodes, Optional<PostgresqlPair> pair) {
        this.nodes = nodes;
        this.pair = pair;
        nodes.get(0).sql("CREATE DATABASE " + DATABASE);
    }

    static Backend single() {
        return new PostgresqlBackend(List.of(Postgresql.start()), Optional.empty());
    }

    static Backend pair() {
        PostgresqlPair pair = PostgresqlPair.start();
        return new PostgresqlBackend(pair.nodes(), Optional.of(pair));
    }

    /** The two servers, if there is a standby that can be promoted. */
    public Optional<PostgresqlPair> asPair() {
        return pair;
    }

    @Override
    public List<Postgresql> nodes() {
        return nodes;
    }

    @Override
    List<String> flags(List<Integer> ports) {
        return serverFlags("postgresql", Postgresql.USER, ports);
    }

    @Override
    public Connection connect() throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://" + addresses() + "/" + DATABASE + "?user="
                + Postgresql.USER + "&targetServerType=primary&socketTimeout=20");
    }

    @Override
    public long deadlocks() {
        Postgresql primary = pair.map(PostgresqlPair::primary).orElse(nodes.get(0));
        Await.until(
                "the end of the daemons' sessions",
                () -> primary.sql("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'gearsloth'")
                        .equals("0"));
        return Long.parseLong(primary.sql("SELECT sum(deadlocks) FROM pg_stat_database"));
    }

    @Override
    public void awaitWhole() {
        pair.ifPresent(PostgresqlPair::awaitWhole);
    }
}
