package org.gearsloth.embedded.internal;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Clock;
import java.util.Objects;
import javax.sql.DataSource;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.mysql.MysqlLoans;
import org.gearsloth.stores.postgresql.PostgresqlLoans;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Opens a ledger in the database of an application's {@link DataSource}. */
public final class DataSources {
    private DataSources() {}

    public static Ledger open(DataSource source, Options dbopt, Clock clock) {
        StoreSettings tuning = StoreSettings.of(dbopt, StoreSettings.DEFAULT);
        Options own = StoreSettings.strip(dbopt);
        try (Connection sample = source.getConnection()) {
            String driver = sample.getMetaData().getDriverName();
            own.warnUnknown(driver.startsWith("SQLite") ? new String[] {"table_name"} : new String[0]);
            if (driver.startsWith("SQLite")) {
                return new StoreLedger("sqlite", sqlite(sample, own), tuning, clock);
            }
            if (driver.startsWith("MySQL Connector")) {
                return new StoreLedger("mysql", MysqlLoans.open(source, sample), tuning, clock);
            }
            if (driver.startsWith("PostgreSQL")) {
                return new StoreLedger("postgresql", PostgresqlLoans.open(source, sample), tuning, clock);
            }
            throw new ConfigException("The DataSource's driver is " + driver + ", but Gearsloth needs sqlite-jdbc, the"
                    + " PostgreSQL driver, or MySQL Connector/J, which also serves for MariaDB");
        } catch (SQLException e) {
            throw new StoreException(
                    StoreException.Kind.UNAVAILABLE, "Cannot use the DataSource: " + e.getMessage(), e);
        }
    }

    /** A connection to a file costs nothing, and the store needs its own ways of locking, so it opens its own. */
    private static Store sqlite(Connection sample, Options own) throws SQLException {
        String file;
        try (Statement statement = sample.createStatement();
                ResultSet main = statement.executeQuery("PRAGMA database_list")) {
            file = main.next() ? Objects.toString(main.getString("file"), "") : "";
        }
        if (file.isEmpty()) {
            throw new ConfigException("The DataSource's SQLite database is in memory, where nothing else can reach it;"
                    + " use a file, or TestScheduler in a test");
        }
        JsonBuilder options = new JsonBuilder().put("db_name", file).put("table_name", own.text("table_name", ""));
        return new SqliteAdapter().open(Options.parse("dbopt", options.toString()), true);
    }
}
