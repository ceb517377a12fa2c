package org.gearsloth.stores.mysql;

import java.sql.SQLException;
import java.util.function.UnaryOperator;
import org.gearsloth.stores.MigrationCase;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.testkit.OracleMysql;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@Tag(Servers.TAG)
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class OracleMigrationTest extends MigrationCase {
    private final OracleMysql server = OracleMysql.shared();
    private final String dbopt = server.freshDbopt();

    OracleMigrationTest() {
        super("mysql", "gearsloth_tasks", "gearsloth_");
    }

    @Override
    protected String dbopt() {
        return dbopt;
    }

    @Override
    protected void execute(String statements) {
        value(statements);
    }

    @Override
    protected String value(String query) {
        return server.execute("USE " + options(dbopt).text("database", ""), query);
    }

    @Override
    protected void migrate(UnaryOperator<Sql> around) throws SQLException {
        MysqlMigrationTest.migrate(MysqlSettings.of(options(dbopt)), around);
    }
}
