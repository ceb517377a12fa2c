package org.gearsloth.stores.mysql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.UnaryOperator;
import org.gearsloth.store.Store;
import org.gearsloth.stores.MigrationCase;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(Servers.TAG)
class MysqlMigrationTest extends MigrationCase {
    private final MariaDb shared = MariaDb.shared();
    private final String database = shared.createDatabase();

    MysqlMigrationTest() {
        super("mysql", "gearsloth_tasks", "gearsloth_");
    }

    @Test
    void waitsForAnOpenTransaction() throws SQLException {
        load(1);
        Store store = open("mysql", dbopt());
        Server server = server();
        try (Connection backup = server.connect(server.nodes().current(), true);
                Server.Session reading = server.begin(backup, true)) {
            reading.execute("SELECT * FROM gearsloth_tasks");

            assertThat(assertFails(UNAVAILABLE, store)).contains("open transactions");

            storeAsRelease1("meanwhile", "{}");
        }

        Await.until("the migration", () -> isUp(store));
        assertThat(ids(store)).hasSize(8);
    }

    @Test
    void namesTheStatementThatTheAccountMayNotRun() {
        load(1);
        execute("CREATE USER %1$s@localhost; GRANT SELECT, INSERT, UPDATE, DELETE, CREATE ON %1$s.* TO %1$s@localhost"
                .formatted(database));
        String limited = with(dbopt(), "'user':'" + database + "'");

        String refusal = assertFails(BROKEN, open("mysql", limited));
        execute(refusal.substring(refusal.indexOf("ALTER TABLE")));

        assertThat(ids(open("mysql", limited))).hasSize(7);
    }

    @Override
    protected String dbopt() {
        return shared.dbopt(database);
    }

    @Override
    protected void execute(String statements) {
        value(statements);
    }

    @Override
    protected String value(String query) {
        return shared.sql("USE " + database + ";\n" + query);
    }

    @Override
    protected void migrate(UnaryOperator<Sql> around) throws SQLException {
        migrate(MysqlSettings.of(options(dbopt())), around);
    }

    static void migrate(MysqlSettings settings, UnaryOperator<Sql> around) throws SQLException {
        Server server = new MysqlServer(settings);
        try (Connection connection = server.connect(server.nodes().current(), false);
                Server.Session session = server.begin(connection, false)) {
            server.prepare(around.apply(session), session.dialect(), true);
        }
    }

    private Server server() {
        return new MysqlServer(MysqlSettings.of(options(dbopt())));
    }
}
