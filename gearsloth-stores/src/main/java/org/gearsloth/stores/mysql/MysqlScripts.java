package org.gearsloth.stores.mysql;

import java.util.Set;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Migration;
import org.tinylog.Logger;

/** Runs the SQL files on MySQL, which commits each change to a table by itself. So a file may have been run in part. */
record MysqlScripts(Sql sql, String database) implements Migration.Scripts {
    /** The column is there already, or has been renamed already. */
    private static final Set<Integer> DONE_BEFORE = Set.of(1060, 1054);

    private static final int LOCK_TIMEOUT = 1205;
    private static final int VIEW_EXISTS = 1050;
    private static final int DENIED = 1142;

    /** The server cannot make the change instantly. */
    private static final Set<Integer> NOT_INSTANT = Set.of(1800, 1845, 1846, 4092);

    @Override
    public boolean has(String table, String column) {
        return MysqlSchema.has(sql, "gearsloth_" + table, column);
    }

    @Override
    public void run(String name) {
        for (String statement : Migration.statements(MysqlScripts.class, name)) {
            try {
                sql.execute(statement);
            } catch (Sql.Failure e) {
                excuse(statement, e);
            }
        }
    }

    /** Throws unless the migration can go on without the statement. */
    private void excuse(String statement, Sql.Failure e) {
        int code = e.reason().getErrorCode();
        boolean alters = statement.startsWith("ALTER");
        String oneLine = statement.replaceAll("\\s+", " ");
        if (statement.startsWith("CREATE SQL SECURITY") && (code == DENIED || code == VIEW_EXISTS)) {
            if (code == DENIED) {
                Logger.warn(
                        "{} gets no view of its tasks, since the account lacks CREATE VIEW. To have it, run: {}",
                        database,
                        oneLine);
            }
        } else if (alters && code == LOCK_TIMEOUT) {
            throw new StoreException(
                    StoreException.Kind.UNAVAILABLE,
                    database
                            + " is being migrated, which waits for the open transactions that have read its tables, such as a backup",
                    null);
        } else if (alters && (code == DENIED || NOT_INSTANT.contains(code))) {
            throw new StoreException(
                    StoreException.Kind.BROKEN,
                    database + " cannot be migrated: " + e.reason().getMessage()
                            + ". Have this run on it, and start again: " + oneLine.replace(", ALGORITHM=INSTANT", ""),
                    e.reason());
        } else if (!alters || !DONE_BEFORE.contains(code)) {
            throw e;
        }
    }
}
