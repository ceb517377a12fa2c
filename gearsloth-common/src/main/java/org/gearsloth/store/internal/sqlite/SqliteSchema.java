package org.gearsloth.store.internal.sqlite;

import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.sql.Layout;
import org.gearsloth.store.internal.sql.Sql;

/** Sets a file up on first use, and checks it on every later one. */
final class SqliteSchema {
    private SqliteSchema() {}

    static void prepare(Sql sql, SqliteDialect dialect, boolean create, String description) {
        if (!create && !exists(sql, dialect.table() + "_meta")) {
            throw new StoreException(
                    StoreException.Kind.BROKEN,
                    description + " has no Gearsloth table " + dialect.tasks()
                            + "; a daemon sets it up, or upgrades it, when it starts",
                    null);
        }
        if (create) {
            // Taking the write lock orders processes that start together, and shows up a file that is read-only.
            sql.execute("BEGIN IMMEDIATE");
            if (!exists(sql, dialect.table() + "_meta")) {
                createTables(sql, dialect);
            }
            sql.execute("COMMIT");
        }
        Layout.checkFormat(sql, dialect, description);
    }

    private static boolean exists(Sql sql, String table) {
        return !sql.query(
                        "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE",
                        row -> true,
                        table)
                .isEmpty();
    }

    private static void createTables(Sql sql, SqliteDialect dialect) {
        sql.execute("CREATE TABLE " + dialect.tasks() + """
         (
          id TEXT NOT NULL UNIQUE,
          func TEXT NOT NULL,
          task_key TEXT,
          lane TEXT NOT NULL,
          state INTEGER NOT NULL,
          due INTEGER NOT NULL,
          first_due INTEGER NOT NULL,
          first_run INTEGER NOT NULL,
          deliveries INTEGER NOT NULL,
          remaining INTEGER NOT NULL,
          last_error TEXT,
          size INTEGER NOT NULL,
          task BLOB,
          large_task BLOB
        )""");
        sql.execute("CREATE INDEX " + dialect.named("_by_due") + " ON " + dialect.tasks()
                + " (lane, due, id, state, func)");
        sql.execute("CREATE UNIQUE INDEX " + dialect.named("_by_key") + " ON " + dialect.tasks()
                + " (task_key) WHERE task_key IS NOT NULL");
        sql.execute("CREATE TABLE " + dialect.paused() + " (func TEXT NOT NULL PRIMARY KEY)");
        sql.execute("CREATE TABLE IF NOT EXISTS gearsloth_inbox (id INTEGER PRIMARY KEY, task TEXT NOT NULL)");
        sql.execute("CREATE TABLE " + dialect.meta() + " (name TEXT NOT NULL PRIMARY KEY, value TEXT NOT NULL)");
        sql.update("INSERT INTO " + dialect.meta() + " VALUES ('format', ?)", Integer.toString(Layout.FORMAT));
    }
}
