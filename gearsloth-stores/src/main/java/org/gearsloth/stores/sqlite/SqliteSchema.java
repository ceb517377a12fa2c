package org.gearsloth.stores.sqlite;

import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database.Prepared;
import org.gearsloth.stores.sql.migration.Format;
import org.gearsloth.stores.sql.migration.Migration;
import org.gearsloth.stores.sql.migration.OldTable;
import org.gearsloth.stores.sql.migration.Upgrade;

/** Sets a file up on first use, and checks it on every later one. */
final class SqliteSchema {

    private static final Pattern TABLE_NAME = Pattern.compile("DelayedTasks(\\w*)");
    private static final int JOURNAL_TRIES = 5;
    private static final long JOURNAL_PAUSE_NANOS = 20_000_000;

    private SqliteSchema() {}

    /** A failure may leave a transaction open. */
    static Prepared prepare(Sql sql, SqliteFile file) {
        SqliteDialect dialect = file.dialect();
        if (file.create() && !format(sql, file).isReady()) {
            // It takes effect only in a file that is still empty, and not within a transaction.
            if (sql.query("PRAGMA page_count", row -> row.getLong(1)).get(0) == 0) {
                sql.execute("PRAGMA auto_vacuum = INCREMENTAL");
            }
            setUp(sql, file);
        }
        Format format = format(sql, file);
        boolean setUp = format.isReady();
        if (!setUp && !(file.create() && exists(sql, dialect.table() + OldTable.SUFFIX))) {
            throw format.notReady(file.toString(), dialect);
        }
        if (setUp && file.create()) {
            // It changes nothing, and shows up a file that is read-only, which BEGIN IMMEDIATE does not.
            sql.execute("DELETE FROM " + dialect.meta() + " WHERE 0");
        }
        useWriteAheadLog(sql);
        // 0.3 sent a task only if the column held exactly this text.
        OldTable old = new OldTable(
                dialect.named(OldTable.SUFFIX), "CAST(old.task AS BLOB)", "old.disabled IS NOT 'FALSE'", "0");
        return new Prepared(format, setUp ? null : new Upgrade(file.toString(), List.of(old)));
    }

    static Format format(Sql sql, SqliteFile file) {
        return exists(sql, file.dialect().table() + "_meta")
                ? Format.of(sql, file.dialect(), file.toString())
                : Format.NONE;
    }

    /** Each transaction takes the write lock, which orders the processes that start together. */
    private static void setUp(Sql sql, SqliteFile file) {
        SqliteDialect dialect = file.dialect();
        Migration migration = new Migration(sql, dialect, new Scripts(sql, dialect));
        sql.execute("BEGIN IMMEDIATE");
        Format format = format(sql, file);
        boolean hasMeta = exists(sql, dialect.table() + "_meta");
        boolean of03 = !hasMeta && columns(sql, dialect.table()).containsAll(List.of("id", "at", "task", "disabled"));
        if (of03) {
            sql.execute("ALTER TABLE " + dialect.tasks() + " RENAME TO " + dialect.named(OldTable.SUFFIX));
        } else if (!hasMeta && exists(sql, dialect.table())) {
            sql.execute("ROLLBACK");
            throw new StoreException(
                    StoreException.Kind.BROKEN,
                    file + ": a table " + dialect.tasks()
                            + " already exists, and is not Gearsloth's; give another table_name",
                    null);
        }
        migration.changeTables(format);
        if (of03) {
            Upgrade.begin(sql, dialect);
        } else if (!hasMeta) {
            Format.record(sql, dialect);
        }
        sql.execute("COMMIT");
        if (format.isEarlier()) {
            Migration.awaitEarlierDaemons();
            sql.execute("BEGIN IMMEDIATE");
            migration.changeRows(format(sql, file));
            sql.execute("COMMIT");
        }
    }

    /** In the scripts, {@code DelayedTasks} stands for the name of the table. */
    private record Scripts(Sql sql, SqliteDialect dialect) implements Migration.Scripts {
        @Override
        public boolean has(String table, String column) {
            return columns(sql, table.equals("tasks") ? dialect.table() : dialect.table() + "_" + table)
                    .contains(column);
        }

        @Override
        public void run(String name) {
            Migration.statements(SqliteSchema.class, name)
                    .forEach(statement -> sql.execute(TABLE_NAME
                            .matcher(statement)
                            .replaceAll(found -> Matcher.quoteReplacement(dialect.named(found.group(1))))));
        }
    }

    private static List<String> columns(Sql sql, String table) {
        return sql.query("SELECT name FROM pragma_table_xinfo(?)", row -> Sql.text(row, 1), table);
    }

    /** When two processes change the mode at once, SQLite fails one of them without calling the busy handler. */
    private static void useWriteAheadLog(Sql sql) {
        for (int tries = 1; ; tries++) {
            try {
                sql.execute("PRAGMA journal_mode = WAL");
                return;
            } catch (Sql.Failure e) {
                if (tries == JOURNAL_TRIES || !SqliteFile.isLocked(e.reason())) {
                    throw e;
                }
                LockSupport.parkNanos(tries * JOURNAL_PAUSE_NANOS);
            }
        }
    }

    private static boolean exists(Sql sql, String table) {
        return !sql.query(
                        "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE",
                        row -> true,
                        table)
                .isEmpty();
    }
}
