package org.gearsloth.stores.sqlite;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.Probing;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.LockOrder;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database;
import org.gearsloth.stores.sql.migration.Setup;
import org.gearsloth.stores.sql.tasks.SqlTransaction;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** One connection that writes, and as many that read as there are readers at once. In WAL mode, they never wait. */
final class SqliteStore implements Store, Database, Probing {
    private final SqliteFile file;
    private final GroupCommit commits = new GroupCommit(this::commit);
    private final Deque<Sql> readers = new ConcurrentLinkedDeque<>();
    private final Setup setup;
    private @Nullable Sql writer;
    /** The database's file, from the first connection on. */
    private volatile @Nullable FileIdentity database;
    /** The write-ahead log, from the writer's first transaction on. SQLite deletes it with the last connection. */
    private @Nullable FileIdentity log;

    private volatile boolean closed;

    SqliteStore(SqliteFile file) {
        this.file = file;
        setup = new Setup(file.toString(), this, file.create());
    }

    @Override
    public <T> T write(Function<Transaction, T> work) {
        setup.await();
        return commits.run(work);
    }

    @Override
    public <T> T read(Function<Snapshot, T> work) {
        if (file.path() == null) {
            return write(work::apply);
        }
        setup.await();
        return inspect((sql, dialect) -> work.apply(SqlTransaction.snapshot(sql, dialect)));
    }

    @Override
    public <T> T inspect(BiFunction<Sql, Dialect, T> work) {
        if (file.path() == null) {
            return transact(work);
        }
        Sql reader = readers.poll();
        try {
            requireSameFile();
            reader = reader != null ? reader : connect();
            T result = work.apply(reader, file.dialect());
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
    public void close() {
        // Before the lock, which an upgrade would take again at once.
        closed = true;
        setup.stop();
        synchronized (this) {
            for (Sql reader = readers.poll(); reader != null; reader = readers.poll()) {
                disconnect(reader);
            }
            disconnect(writer);
            writer = null;
        }
    }

    @Override
    public boolean probe() {
        Path path = file.path();
        if (path == null) {
            return false;
        }
        Path written = Files.exists(path) ? path : path.resolveSibling(".");
        if (!Files.isWritable(written)) {
            throw new StoreException(StoreException.Kind.BROKEN, file + " cannot be written", null);
        }
        return !Files.exists(path)
                || inspect((sql, dialect) -> !SqliteSchema.format(sql, file).isReady());
    }

    @Override
    public synchronized Prepared prepare() {
        try {
            return SqliteSchema.prepare(writer(), file);
        } catch (SQLException e) {
            throw file.explain(e, false);
        } catch (Sql.Failure e) {
            rollBack();
            throw file.explain(e.reason(), false);
        }
    }

    private void commit(Consumer<Transaction> work) {
        transact((sql, dialect) -> SqlTransaction.run(sql, dialect, new LockOrder(), transaction -> {
            work.accept(transaction);
            return true;
        }));
    }

    @Override
    public synchronized <T> T transact(BiFunction<Sql, Dialect, T> work) {
        boolean open = false;
        boolean committing = false;
        try {
            Sql sql = writer();
            sql.update("BEGIN IMMEDIATE");
            open = true;
            T result = work.apply(sql, file.dialect());
            requireSameFile();
            requireSameLog(sql);
            committing = true;
            sql.update("COMMIT");
            open = false;
            return result;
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
            requireSameFile();
            writer = connect();
            log = null;
        }
        return writer;
    }

    private Sql connect() throws SQLException {
        Sql sql = file.connect();
        Path path = file.path();
        if (database == null && path != null) {
            database = FileIdentity.of(path);
        }
        return sql;
    }

    private void requireSameFile() {
        FileIdentity opened = database;
        if (opened != null) {
            opened.requireUnchanged();
        }
    }

    private synchronized void requireSameLog(Sql sql) {
        if (log != null) {
            log.requireUnchanged();
        } else if (file.path() != null) {
            // SQLite's own name for the file has symbolic links resolved, and the log lies beside that.
            String name = sql.query("PRAGMA database_list", row -> row.getString("file"))
                    .get(0);
            log = FileIdentity.of(Path.of(name + "-wal"));
        }
    }

    private void rollBack() {
        try {
            if (writer != null) {
                writer.execute("ROLLBACK");
            }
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
