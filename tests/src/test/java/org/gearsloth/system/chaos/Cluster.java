package org.gearsloth.system.chaos;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.system.Database;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;

/** Two of each role, two job servers and a database, with a route of its own from each program to each server. */
final class Cluster implements AutoCloseable {
    static final String DATABASE = "database";
    static final List<String> JOB_SERVERS = List.of("gearmand-1", "gearmand-2");
    private static final List<String> ROLES = List.of("injector", "runner", "controller-retry", "ejector");

    private final List<Target> targets = new ArrayList<>();
    private final List<Server> jobServers = new ArrayList<>();
    private String db;
    private String dbopt;

    void start(Database database, Path dir) throws IOException {
        for (String name : JOB_SERVERS) {
            jobServers.add(add(Server.of(name, Gearmand.start())));
        }
        UnaryOperator<String> dboptOf = switch (database) {
            case SQLITE -> useSqlite(dir);
            case MYSQL -> startMariaDb();
            case POSTGRESQL -> startPostgresql();
        };
        // Keeps the daemons from finding a file of this machine's own installation.
        Files.writeString(dir.resolve("gearsloth.json"), "{}");
        List<Daemon> daemons = new ArrayList<>();
        for (String role : ROLES) {
            for (String name : List.of(role + "-1", role + "-2")) {
                List<String> arguments = new ArrayList<>(List.of("-v"));
                if (!role.startsWith("controller")) {
                    arguments.addAll(List.of("--db=" + db, "--dbopt=" + dboptOf.apply(name)));
                }
                routes(name).forEach(address -> arguments.add(address.toString()));
                daemons.add(add(new Daemon(name, "gearsloth-" + role, dir, arguments)));
            }
        }
        daemons.forEach(Daemon::awaitStart);
    }

    /** Gives a program its own way to both job servers. */
    List<ServerAddress> routes(String from) {
        return jobServers.stream()
                .map(server -> add(Route.toJobServer(from, server)).address())
                .toList();
    }

    List<Target> targets() {
        return List.copyOf(targets);
    }

    List<String> mishaps() {
        return targets.stream().flatMap(target -> target.mishaps().stream()).toList();
    }

    /** Opens the store, by no route that a fault can reach. */
    Ledger openLedger() {
        return Ledgers.open(db, Options.parse("dbopt", dbopt), Clock.systemUTC(), false);
    }

    @Override
    public void close() {
        for (int i = targets.size() - 1; i >= 0; i--) {
            targets.get(i).close();
        }
    }

    private UnaryOperator<String> startMariaDb() {
        MariaDb mariaDb = MariaDb.start();
        Server server = add(Server.of(mariaDb));
        db = "mysql";
        dbopt = mariaDb.dbopt(mariaDb.createDatabase());
        return routesTo(server);
    }

    private UnaryOperator<String> startPostgresql() {
        Postgresql postgresql = Postgresql.start();
        Server server = add(Server.of(postgresql));
        db = "postgresql";
        dbopt = postgresql.dbopt(postgresql.createDatabase());
        return routesTo(server);
    }

    private UnaryOperator<String> routesTo(Server server) {
        return daemon -> {
            Route route = add(Route.toDatabase(daemon, server));
            return dbopt.replace(
                    ":" + server.port() + ",", ":" + route.address().port() + ",");
        };
    }

    private UnaryOperator<String> useSqlite(Path dir) {
        Path file = dir.resolve("tasks.sqlite");
        add(new SqliteLock(file));
        db = "sqlite";
        dbopt = "{\"db_name\":" + JsonBuilder.quote(file.toString()) + "}";
        return daemon -> dbopt;
    }

    private <T extends Target> T add(T target) {
        targets.add(target);
        return target;
    }
}
