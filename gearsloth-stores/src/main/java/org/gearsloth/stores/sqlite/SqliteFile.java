package org.gearsloth.stores.sqlite;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.locks.LockSupport;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;
import org.sqlite.BusyHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;
import org.sqlite.SQLiteOpenMode;

/**
 * Opens connections to one database, and says what their errors mean.
 *
 * @param path the file, or null for a database in memory
 */
record SqliteFile(@Nullable Path path, SqliteDialect dialect, boolean create) {
    private static final long LOCK_WAIT_NANOS = 1_000_000_000;
    private static final long WAL_LIMIT_BYTES = 32 << 20;

    Sql connect() throws SQLException {
        if (!create && (path == null || !Files.isRegularFile(path))) {
            throw new StoreException(
                    StoreException.Kind.BROKEN,
                    path == null ? "An in-memory database belongs to its daemon alone" : this + " does not exist",
                    null);
        }
        NativeLibrary.load();
        SQLiteConfig config = new SQLiteConfig();
        config.setGetGeneratedKeys(false);
        config.setOpenMode(SQLiteOpenMode.NOMUTEX);
        SQLiteConnection connection =
                (SQLiteConnection) config.createConnection("jdbc:sqlite:" + (path == null ? ":memory:" : path.toUri()));
        try {
            // We write BEGIN and COMMIT ourselves. This only keeps the driver from probing after each statement.
            connection.getConnectionConfig().setAutoCommit(false);
            BusyHandler.setHandler(connection, new ShortWaits());
            Sql sql = new PreparedSql(connection);
            sql.execute("PRAGMA synchronous = FULL");
            // Without it, macOS returns from fsync before the data is on the disk.
            sql.execute("PRAGMA fullfsync = ON");

            // A checkpoint copies each page once, however often it has changed, so fewer of them write less.
            sql.execute("PRAGMA wal_autocheckpoint = 4000");
            sql.execute("PRAGMA journal_size_limit = " + WAL_LIMIT_BYTES);
            return sql;
        } catch (SQLException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    static boolean isLocked(@Nullable Throwable failure) {
        return failure instanceof SQLException cause && cause.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code;
    }

    StoreException explain(SQLException failure, boolean committing) {
        SQLiteErrorCode code =
                failure instanceof SQLiteException sqlite ? sqlite.getResultCode() : SQLiteErrorCode.UNKNOWN_ERROR;
        StoreException.Kind kind = switch (SQLiteErrorCode.getErrorCode(code.code & 0xff)) {
            case SQLITE_BUSY, SQLITE_LOCKED, SQLITE_FULL, SQLITE_PROTOCOL -> StoreException.Kind.UNAVAILABLE;
            case SQLITE_TOOBIG, SQLITE_CONSTRAINT -> StoreException.Kind.REJECTED;
            // A commit whose write failed has no commit record. After any other error, the record may be there.
            case SQLITE_IOERR, SQLITE_NOMEM ->
                committing && code != SQLiteErrorCode.SQLITE_IOERR_WRITE
                        ? StoreException.Kind.IN_DOUBT
                        : StoreException.Kind.UNAVAILABLE;
            default -> StoreException.Kind.BROKEN;
        };
        return new StoreException(kind, this + ": " + failure.getMessage(), failure);
    }

    @Override
    public String toString() {
        return path == null ? "The in-memory SQLite database" : "SQLite file " + path;
    }

    /** SQLite's own waits grow to 100 ms, while another process's commit takes well under one. */
    private static final class ShortWaits extends BusyHandler {
        private long since;

        @Override
        protected int callback(int earlierCalls) {
            since = earlierCalls == 0 ? System.nanoTime() : since;
            LockSupport.parkNanos(earlierCalls < 200 ? 100_000 : 1_000_000);
            return System.nanoTime() - since < LOCK_WAIT_NANOS ? 1 : 0;
        }
    }
}
