package org.gearsloth.stores.server;

import java.sql.SQLException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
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
import org.gearsloth.stores.sql.migration.Format;
import org.gearsloth.stores.sql.migration.Setup;
import org.gearsloth.stores.sql.tasks.SqlTransaction;
import org.tinylog.Logger;

/** Runs work on pooled connections, and again after a deadlock, a lost race or a stale connection. */
public final class ServerStore implements Store, Database, Probing {
    /** What the store may do about the tables. */
    public enum Use {
        /** It sets them up or upgrades them. */
        OWN,
        /** It needs them to be set up. */
        VISIT,
        /** They arrive by replication. */
        WATCH
    }

    private static final int MAX_TRIES = 10;
    private static final long MAX_SKEW_MILLIS = 1000;

    private final Server server;
    private final Use use;
    private final Setup setup;
    private final Pool writers;
    private final Pool readers;
    private final AtomicBoolean skewed = new AtomicBoolean();

    public ServerStore(Server server, Use use) {
        this.server = server;
        this.use = use;
        setup = new Setup(server.toString(), this, use == Use.OWN);
        int limit = server.connectionLimit();
        writers = new Pool(server, limit - limit / 2, true, this::compareClocks);
        readers = limit == 1 ? writers : new Pool(server, limit / 2, false, this::compareClocks);
    }

    @Override
    public <T> T write(Function<Transaction, T> work) {
        setup.await();
        return LockOrder.retrying(
                order -> run(writers, (sql, dialect) -> SqlTransaction.run(sql, dialect, order, work)));
    }

    @Override
    public <T> T read(Function<Snapshot, T> work) {
        setup.await();
        return inspect((sql, dialect) -> work.apply(SqlTransaction.snapshot(sql, dialect)));
    }

    @Override
    public boolean probe() {
        return inspect((sql, dialect) ->
                use != Use.WATCH && !server.format(sql, dialect).isReady());
    }

    @Override
    public Prepared prepare() {
        return use == Use.WATCH
                ? new Prepared(Format.CURRENT, null)
                : inspect((sql, dialect) -> server.prepare(sql, dialect, use == Use.OWN));
    }

    @Override
    public <T> T transact(BiFunction<Sql, Dialect, T> work) {
        return run(writers, work);
    }

    @Override
    public void close() {
        setup.stop();
        writers.close();
        readers.close();
    }

    /** With a single connection even this work ends in a COMMIT, but it leaves nobody in doubt. */
    @Override
    public <T> T inspect(BiFunction<Sql, Dialect, T> work) {
        try {
            return run(readers, work);
        } catch (StoreException e) {
            throw e.kind() == StoreException.Kind.IN_DOUBT
                    ? new StoreException(StoreException.Kind.UNAVAILABLE, String.valueOf(e.getMessage()), e)
                    : e;
        }
    }

    private <T> T run(Pool pool, BiFunction<Sql, Dialect, T> work) {
        boolean reconnected = false;
        for (int tries = 1; ; tries++) {
            try {
                return pool.run(work);
            } catch (SQLException e) {
                Server.Fault fault = server.fault(e);
                if (fault != Server.Fault.LOST_RACE && fault != Server.Fault.OTHER) {
                    // The other connections have fared no better, and the name may lead to another server by now.
                    writers.clear();
                    readers.clear();
                }
                if (fault == Server.Fault.DISCONNECTED && !reconnected) {
                    reconnected = true;
                } else if (fault == Server.Fault.LOST_RACE && tries < MAX_TRIES) {
                    LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(tries * 1_000_000L));
                } else {
                    throw server.explain(e);
                }
            }
        }
    }

    /** Each host goes by its own clock. The database's is the one that they can all be compared with. */
    private void compareClocks(Sql sql) {
        long before = System.currentTimeMillis();
        long theirs = server.now(sql);
        long ahead = before - theirs;
        long behind = theirs - System.currentTimeMillis();
        boolean apart = Math.max(ahead, behind) > MAX_SKEW_MILLIS;
        if (!skewed.getAndSet(apart) && apart) {
            Logger.warn(
                    "This host's clock is {} ms {} that of {}. Tasks can run early or late by as much.",
                    Math.max(ahead, behind),
                    ahead > behind ? "ahead of" : "behind",
                    server);
        }
    }
}
