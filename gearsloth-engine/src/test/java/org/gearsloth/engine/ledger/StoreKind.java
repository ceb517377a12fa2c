package org.gearsloth.engine.ledger;

import java.nio.file.Path;
import java.util.List;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;

/** The kinds of store, each on real databases. Those on servers are made once, and emptied for every test. */
enum StoreKind {
    SQLITE,
    MYSQL,
    POSTGRESQL,
    REPLICATED,
    COMPOSITE,
    /** SQLite, as an adapter without the optional capabilities. */
    PLAIN;

    /** The replicated servers take no larger statement, so that a test can outgrow it cheaply. */
    static final int MAX_PACKET_BYTES = 1 << 20;

    private static final class Single {
        static final String DATABASE = MariaDb.shared().createDatabase();
    }

    private static final class Postgres {
        static final String DATABASE = Postgresql.shared().createDatabase();
    }

    private static final class Pair {
        static final MariaDb MASTER = server(1);
        static final MariaDb SLAVE = server(2);
        static final String DATABASE = MASTER.createDatabase();

        static {
            SLAVE.sql("CHANGE MASTER TO master_host = '127.0.0.1', master_port = %d, master_user = 'root'; START SLAVE"
                    .formatted(MASTER.port()));
            Await.until("replication", () -> SLAVE.sql("SHOW DATABASES").contains(DATABASE));
        }

        private static MariaDb server(int id) {
            return MariaDb.start("--server-id=" + id, "--log-bin=log", "--max-allowed-packet=" + MAX_PACKET_BYTES);
        }
    }

    /** The kinds that this run has servers for. */
    static List<StoreKind> available() {
        return Servers.areAllowed() ? List.of(values()) : List.of(SQLITE, PLAIN);
    }

    /** Those of them that keep queues, history and policies. */
    static List<StoreKind> capable() {
        return available().stream().filter(kind -> kind != PLAIN).toList();
    }

    /** Those that keep limits too. */
    static List<StoreKind> limiting() {
        return capable().stream().filter(kind -> kind != COMPOSITE).toList();
    }

    String db() {
        return switch (this) {
            case SQLITE, PLAIN -> "sqlite";
            case MYSQL, REPLICATED -> "mysql";
            case POSTGRESQL -> "postgresql";
            case COMPOSITE -> "composite";
        };
    }

    /** {@code tuning} is the start of an object: members that each end in a comma. */
    String dbopt(Path dir, String tuning) {
        return switch (this) {
            case SQLITE, PLAIN -> "{%s\"db_name\":%s}".formatted(tuning, JsonBuilder.quote(dir + "/tasks.sqlite"));
            case MYSQL -> "{" + tuning + MariaDb.shared().dbopt(Single.DATABASE).substring(1);
            case POSTGRESQL ->
                "{" + tuning + Postgresql.shared().dbopt(Postgres.DATABASE).substring(1);
            case REPLICATED ->
                "{%s\"master\":%s,\"slave\":%s}"
                        .formatted(tuning, Pair.MASTER.dbopt(Pair.DATABASE), Pair.SLAVE.dbopt(Pair.DATABASE));
            case COMPOSITE -> """
                [{"db":"sqlite","db_id":"a","dbopt":%s},{"db":"mysql","db_id":"b","dbopt":%s}]""".formatted(SQLITE.dbopt(dir, tuning), MYSQL.dbopt(dir, tuning));
        };
    }

    /** The options of the one server that takes writes. */
    static String masterDbopt() {
        return Pair.MASTER.dbopt(Pair.DATABASE);
    }

    /** Where an application would connect, in the order of the ledger's stores. */
    List<String> urls(Path dir) {
        return switch (this) {
            case SQLITE, PLAIN -> List.of("jdbc:sqlite:" + dir + "/tasks.sqlite");
            case MYSQL -> List.of(url(MariaDb.shared(), Single.DATABASE));
            case POSTGRESQL -> List.of(Postgresql.shared().url(Postgres.DATABASE));
            case REPLICATED -> List.of(url(Pair.MASTER, Pair.DATABASE));
            case COMPOSITE -> List.of(SQLITE.urls(dir).get(0), MYSQL.urls(dir).get(0));
        };
    }

    private static String url(MariaDb server, String database) {
        return "jdbc:mysql://127.0.0.1:" + server.port() + "/" + database + "?user=root";
    }
}
