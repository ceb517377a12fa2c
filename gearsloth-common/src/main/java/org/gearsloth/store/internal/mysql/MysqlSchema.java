package org.gearsloth.store.internal.mysql;

import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.sql.Dialect;
import org.gearsloth.store.internal.sql.Layout;
import org.gearsloth.store.internal.sql.Sql;

/** Sets a database up on first use, and checks it on every later one. Texts are binary, so no collation applies. */
final class MysqlSchema {
    private static final Dialect NAMES = new MysqlDialect(1 << 20);

    private MysqlSchema() {}

    static void prepare(Sql sql, boolean create, String description) {
        if (!isSetUp(sql)) {
            if (!create) {
                throw new StoreException(
                        StoreException.Kind.BROKEN,
                        description
                                + " has no Gearsloth tables; a daemon sets them up, or upgrades them, when it starts",
                        null);
            }
            createTables(sql);
        }
        Layout.checkFormat(sql, NAMES, description);
    }

    private static boolean isSetUp(Sql sql) {
        return !sql.query(
                                "SELECT 1 FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name = 'gearsloth_meta'",
                                row -> true)
                        .isEmpty()
                && Layout.meta(sql, NAMES, "format").isPresent();
    }

    /** Every step can be repeated, and the format is written last. */
    private static void createTables(Sql sql) {
        sql.execute("""
        CREATE TABLE IF NOT EXISTS gearsloth_tasks (
          id VARBINARY(40) NOT NULL PRIMARY KEY,
          func VARBINARY(512) NOT NULL,
          task_key VARBINARY(255),
          lane VARBINARY(513) NOT NULL,
          state TINYINT NOT NULL,
          due BIGINT NOT NULL,
          first_due BIGINT NOT NULL,
          first_run BIGINT NOT NULL,
          deliveries INT NOT NULL,
          remaining INT NOT NULL,
          last_error BLOB,
          size INT NOT NULL,
          task BLOB,
          large_task LONGBLOB,
          KEY by_due (lane, due, id, state, func),
          UNIQUE KEY by_key (task_key)
        ) ENGINE=InnoDB ROW_FORMAT=DYNAMIC""");
        sql.execute(
                "CREATE TABLE IF NOT EXISTS gearsloth_paused (func VARBINARY(512) NOT NULL PRIMARY KEY) ENGINE=InnoDB");
        sql.execute(
                "CREATE TABLE IF NOT EXISTS gearsloth_inbox (id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY, task LONGTEXT CHARACTER SET utf8mb4 NOT NULL) ENGINE=InnoDB");
        sql.execute(
                "CREATE TABLE IF NOT EXISTS gearsloth_meta (name VARBINARY(64) NOT NULL PRIMARY KEY, value VARBINARY(255) NOT NULL) ENGINE=InnoDB");
        sql.update("INSERT IGNORE INTO gearsloth_meta VALUES ('format', ?)", Integer.toString(Layout.FORMAT));
    }
}
