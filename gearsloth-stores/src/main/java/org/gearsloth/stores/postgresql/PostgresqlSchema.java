package org.gearsloth.stores.postgresql;

import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Format;
import org.gearsloth.stores.sql.migration.Migration;

/** Sets a schema up or migrates it on first use, and checks it on every later one. */
final class PostgresqlSchema {
    private static final int OLDEST_VERSION = 130_000;

    /** Each script is one transaction, and this lock orders the processes that start together. */
    private static final String LOCK = "SELECT pg_advisory_xact_lock(hashtext('gearsloth ' || current_schema()));\n";

    private record Scripts(Sql sql) implements Migration.Scripts {
        @Override
        public boolean has(String table, String column) {
            return !sql.query(
                            "SELECT 1 FROM pg_attribute WHERE attrelid = to_regclass(quote_ident(current_schema()) || '.gearsloth_"
                                    + table + "') AND attname = '" + column + "'",
                            row -> true)
                    .isEmpty();
        }

        @Override
        public void run(String name) {
            sql.execute(LOCK + String.join(";\n", Migration.statements(PostgresqlSchema.class, name)));
        }
    }

    private record Found(int version, boolean schema, boolean tables) {}

    private PostgresqlSchema() {}

    static Format format(Sql sql, Dialect dialect, String database) {
        Found found = sql.query(
                        "SELECT current_setting('server_version_num')::integer, current_schema() IS NOT NULL,"
                                + " to_regclass('" + dialect.meta() + "') IS NOT NULL",
                        row -> new Found(row.getInt(1), row.getBoolean(2), row.getBoolean(3)))
                .get(0);
        if (found.version() < OLDEST_VERSION) {
            throw broken(database + " runs on version " + found.version() / 10_000 + "; Gearsloth needs 13 or later");
        }
        if (!found.schema()) {
            throw broken(database + " has no schema that the account may use. Create one, and name it in \"schema\"");
        }
        return found.tables() ? Format.of(sql, dialect, database) : Format.NONE;
    }

    static Format prepare(Sql sql, Dialect dialect, boolean create, String database) {
        Format format = format(sql, dialect, database);
        if (format.isReady()) {
            return format;
        }
        if (!create) {
            throw format.notReady(database, dialect);
        }
        Migration migration = new Migration(sql, dialect, new Scripts(sql));
        migration.changeTables(format);
        if (format.isEarlier()) {
            Migration.awaitEarlierDaemons();
            migration.changeRows(format);
        }
        return Format.record(sql, dialect);
    }

    private static StoreException broken(String message) {
        return new StoreException(StoreException.Kind.BROKEN, message, null);
    }
}
