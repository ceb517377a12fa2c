package org.gearsloth.stores.mysql;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database.Prepared;
import org.gearsloth.stores.sql.migration.Format;
import org.gearsloth.stores.sql.migration.Migration;
import org.gearsloth.stores.sql.migration.OldTable;
import org.gearsloth.stores.sql.migration.Upgrade;
import org.tinylog.Logger;

/**
 * Sets a database up on first use, and checks it on every later one. DDL cannot be rolled back, so every step can be
 * repeated, by any number of processes at once. Texts are binary, so no collation applies.
 */
final class MysqlSchema {
    private static final String OLD_LIVE = "gearsloth";
    private static final String OLD_DISABLED = "gearsloth_disabled";
    /** 0.3's tables have the server's character set, often latin1. */
    private static final String OLD_TASK = "CAST(CONVERT(old.task USING utf8mb4) AS BINARY)";

    private static final String OLD_COLUMNS = "id, at, task";
    /** No such column, no right to the table, no such table. */
    private static final Set<Integer> ABSENT = Set.of(1054, 1142, 1146);
    /** The versions without SKIP LOCKED. */
    private static final Pattern TOO_OLD = Pattern.compile("^[0-7]\\.|^10\\.[0-5]\\..*MariaDB");

    private final String database;

    MysqlSchema(String database) {
        this.database = database;
    }

    /** Throws if the server is too old, or the tables too new. */
    Format format(Sql sql, Dialect dialect) {
        checkVersion(sql, database);
        return has(sql, dialect.meta(), "name") ? Format.of(sql, dialect, database) : Format.NONE;
    }

    /** The connection must commit each statement. */
    Prepared prepare(Sql sql, Dialect dialect, boolean create) {
        Format format = format(sql, dialect);
        if (format.isReady()) {
            if (create && has(sql, OLD_LIVE, OLD_COLUMNS)) {
                Logger.warn(
                        "{} has a table \"{}\" that Gearsloth 0.3 made after the setup. Its tasks do not run.",
                        database,
                        OLD_LIVE);
            }
            return new Prepared(format, null);
        }
        if (!create) {
            throw format.notReady(database, dialect);
        }
        Migration migration = new Migration(sql, dialect, new MysqlScripts(sql, database));
        migration.changeTables(format);
        if (format.isEarlier()) {
            Migration.awaitEarlierDaemons();
            migration.changeRows(format);
            return new Prepared(Format.CURRENT, null);
        }
        List<OldTable> old = setOldTablesAside(sql);
        if (old.isEmpty()) {
            return new Prepared(Format.record(sql, dialect), null);
        }
        Upgrade.begin(sql, dialect);
        return new Prepared(format, new Upgrade(database, old));
    }

    private static void checkVersion(Sql sql, String database) {
        String version = sql.query("SELECT VERSION()", row -> Sql.text(row, 1)).get(0);
        if (TOO_OLD.matcher(version).find()) {
            throw new StoreException(
                    StoreException.Kind.BROKEN,
                    database + " runs on version " + version + "; Gearsloth needs MySQL 8 or MariaDB 10.6, or later"
                            + MysqlErrors.BEHIND_A_PROXY,
                    null);
        }
    }

    /** Renaming comes before copying, so that a daemon of 0.3 that still runs cannot add a task that is missed. */
    private static List<OldTable> setOldTablesAside(Sql sql) {
        List<OldTable> tables = new ArrayList<>();
        String live = OLD_LIVE + OldTable.SUFFIX;
        if (setAside(sql, OLD_LIVE)) {
            tables.add(new OldTable(live, OLD_TASK, "0", "0"));
        }
        if (setAside(sql, OLD_DISABLED)) {
            // After a restart, a server could give a new task the id of a disabled one.
            String shadowed =
                    tables.isEmpty() ? "0" : "EXISTS (SELECT 1 FROM " + live + " AS live WHERE live.id = old.id)";
            tables.add(new OldTable(OLD_DISABLED + OldTable.SUFFIX, OLD_TASK, "1", shadowed));
        }
        return tables;
    }

    /** Looks for the old name first: the other way round, another process's rename could hide both. */
    private static boolean setAside(Sql sql, String table) {
        String kept = table + OldTable.SUFFIX;
        if (has(sql, table, OLD_COLUMNS)) {
            try {
                sql.execute("RENAME TABLE " + table + " TO " + kept);
            } catch (Sql.Failure e) {
                if (!has(sql, kept, OLD_COLUMNS)) {
                    throw e;
                }
            }
        }
        return has(sql, kept, OLD_COLUMNS);
    }

    static boolean has(Sql sql, String table, String columns) {
        try {
            sql.execute("SELECT " + columns + " FROM " + table + " LIMIT 0");
            return true;
        } catch (Sql.Failure e) {
            if (ABSENT.contains(e.reason().getErrorCode())) {
                return false;
            }
            throw e;
        }
    }
}
