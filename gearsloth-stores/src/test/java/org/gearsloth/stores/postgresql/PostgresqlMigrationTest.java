package org.gearsloth.stores.postgresql;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.UnaryOperator;
import org.gearsloth.stores.FormatCase;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;

/** Release 1.0 had no store on PostgreSQL. */
@Tag(Servers.TAG)
class PostgresqlMigrationTest extends FormatCase {
    private final Postgresql shared = Postgresql.shared();
    private final String database = shared.createDatabase();

    PostgresqlMigrationTest() {
        super("postgresql", "gearsloth_tasks", "gearsloth_");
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
        return shared.sql(database, "SET TIME ZONE UTC; " + query);
    }

    @Override
    protected void migrate(UnaryOperator<Sql> around) throws SQLException {
        Server server = new PostgresqlServer(PostgresqlSettings.of(options(dbopt())));
        try (Connection connection = server.connect(server.nodes().current(), false);
                Server.Session session = server.begin(connection, false)) {
            server.prepare(around.apply(session), session.dialect(), true);
        }
    }
}
