package org.gearsloth.store.internal.sqlite;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.sql.Sql;
import org.gearsloth.store.internal.sql.SqlTransaction;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;
import org.tinylog.Logger;

/** One connection that writes, and as many that read as there are readers at once. In WAL mode, they never wait. */
final class SqliteStore implements Store {
    private final SqliteFile file;
    private final GroupCommit commits = new GroupCommit(this::transact);
    private final Deque<Sql> readers = new ConcurrentLinkedDeque<>();
    private @Nullable Sql writer;
    private volatile boolean prepared;
    private volatile boolean closed;

    SqliteStore(SqliteFile file) {
        this.file = file;
    }

    @Override
    public <T> T write(Function<Transaction, T> work) {
        return commits.run(work);
    }

    @Override
    public <T> T read(Function<Snapshot, T> work) {
        if (file.path() == null) {
            return write(work::apply);
        }
        Sql reader = readers.poll();
        try {
            if (!prepared) {
                writer();
            }
            reader = reader != null ? reader : file.connect(false);
            T result = work.apply(new SqlTransaction(reader, file.dialect(), false));
            if (!closed) {
                readers.push(reader);
                reader = null;
            }
            return result;
        } catch (SQLException e) {
            throw file.explain(e, false);
        } catch (Sql.Failure e) {
            throw file.explain(e.reason(), false);
        } finally {
            disconnect(reader);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        for (Sql reader = readers.poll(); reader != null; reader = readers.poll()) {
            disconnect(reader);
        }
        disconnect(writer);
        writer = null;
    }

    static boolean isLocked(StoreException failure) {
        return failure.getCause() instanceof SQLException cause
                && cause.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code;
    }

    private synchronized void transact(Consumer<Transaction> work) {
        boolean open = false;
        boolean committing = false;
        try {
            Sql sql = writer();
            sql.update("BEGIN IMMEDIATE");
            open = true;
            work.accept(new SqlTransaction(sql, file.dialect(), true));
            committing = true;
            sql.update("COMMIT");
            open = false;
        } catch (SQLException e) {
            throw file.explain(e, false);
        } catch (Sql.Failure e) {
            throw file.explain(e.reason(), committing);
        } finally {
            if (open) {
                rollBack();
            }
        }
    }

    private synchronized Sql writer() throws SQLException {
        if (closed) {
            throw new StoreException(StoreException.Kind.UNAVAILABLE, file + " is closed", null);
        }
        if (writer == null) {
            writer = file.connect(true);
            prepared = true;
        }
        return writer;
    }

    private void rollBack() {
        try {
            requireNonNull(writer).execute("ROLLBACK");
        } catch (Sql.Failure e) {
            // After some errors SQLite has rolled back by itself. A new connection is right either way.
            if (file.path() != null) {
                disconnect(writer);
                writer = null;
            }
        }
    }

    private static void disconnect(@Nullable Sql sql) {
        try {
            if (sql != null) {
                sql.connection().close();
            }
        } catch (SQLException e) {
            Logger.debug("Closing a SQLite connection failed: {}", e.getMessage());
        }
    }
}
