package org.gearsloth.stores.sqlite;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.UnaryOperator;
import org.gearsloth.stores.MigrationCase;
import org.gearsloth.stores.sql.Sql;
import org.junit.jupiter.api.Test;

class SqliteMigrationTest extends MigrationCase {
    SqliteMigrationTest() {
        super("sqlite", "DelayedTasks", "DelayedTasks_");
    }

    @Test
    void aNewFileSaysFormat3AndCanGiveSpaceBack() {
        check(open("sqlite", dbopt()));

        assertThat(value("SELECT group_concat(name || value) FROM DelayedTasks_meta"))
                .isEqualTo("format3");
        assertThat(value("PRAGMA auto_vacuum")).isEqualTo("2");
    }

    @Override
    protected String dbopt() {
        return fileOption();
    }

    @Override
    protected void execute(String statements) {
        sqlite(statements);
    }

    @Override
    protected String value(String query) {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file());
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(query)) {
            assertThat(row.next()).isTrue();
            return row.getString(1);
        } catch (SQLException e) {
            throw new AssertionError(e);
        }
    }

    @Override
    protected void migrate(UnaryOperator<Sql> around) throws SQLException {
        SqliteFile file = new SqliteFile(file(), new SqliteDialect("DelayedTasks"), true);
        Sql sql = file.connect();
        try {
            SqliteSchema.prepare(around.apply(sql), file);
        } finally {
            sql.connection().close();
        }
    }
}
