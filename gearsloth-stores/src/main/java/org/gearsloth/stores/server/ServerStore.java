package org.gearsloth.stores.server;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.Probing;
import org.gearsloth.store.internal.SelfCheck;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.LockOrder;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database;
import org.gearsloth.stores.sql.migration.Format;
import org.gearsloth.stores.sql.migration.Setup;
import org.gearsloth.stores.sql.tasks.SqlTransaction;

/** Runs work on pooled connections, and again after a conflict, a stale connection or a move to another node. */
public final class ServerStore implements Store, Database, Probing, SelfCheck {
    /** What the store may do about the tables. */
    public enum Use {
        /** It sets them up or upgrades them. */
        OWN,
        /** It needs them to be set up. */
        VISIT,
        /** They arrive by replication. */
        WATCH
    }

    /**
     * On a cluster a conflict is how transactions take turns, and a long transaction may lose to many short ones in a
     * row. The database is serving them all the while, so that is no outage.
     */
    private static final long CONFLICT_PATIENCE_NANOS = 30_000_000_000L;

    /** A duplicate key that is met again and again does not come from a race. */
    private static final long DUPLICATE_PATIENCE_NANOS = 5_000_000_000L;

    private static final long LONGEST_PAUSE_MILLIS = 20;

    private final Server server;
    private final Use use;
    private final Setup setup;
    private final Pool writers;
    private final Pool readers;
    private final NodeChecks checks;

    public ServerStore(Server server, Use use) {
        this.server = server;
        this.use = use;
        setup = new Setup(server.toString(), this, use == Use.OWN);
        int limit = server.connectionLimit();
        checks = new NodeChecks(server, use);
        writers = new Pool(server, checks, limit - limit / 2, true);
        readers = limit == 1 ? writers : new Pool(server, checks, limit / 2, false);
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
    public List<Concern> concerns() {
        List<Concern> concerns = new ArrayList<>(inspect((sql, dialect) -> server.concerns(sql)));
        concerns.addAll(checks.risks());
        try {
            transact((sql, dialect) -> {
                sql.update("UPDATE " + dialect.meta() + " SET value = value WHERE name = ?", "format");
                // A commit would hang while a synchronous standby is away.
                ((Server.Session) sql).rollBack();
                return true;
            });
        } catch (StoreException e) {
            concerns.add(new Concern(
                    true,
                    "Can be read, but not written. " + e.getMessage(),
                    "Name the primary in dbopt, or all nodes in its \"hosts\", with an account that may write."));
        }
        return concerns;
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
        long start = System.nanoTime();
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
                boolean anewMayHelp = fault == Server.Fault.DISCONNECTED
                        || (fault == Server.Fault.READ_ONLY && server.nodes().areSeveral());
                if (anewMayHelp && !reconnected) {
                    reconnected = true;
                } else if (fault == Server.Fault.LOST_RACE && System.nanoTime() - start < patienceNanos(e)) {
                    LockSupport.parkNanos(
                            ThreadLocalRandom.current().nextLong(Math.min(tries, LONGEST_PAUSE_MILLIS) * 1_000_000L));
                } else {
                    throw server.explain(e);
                }
            }
        }
    }

    /** SQLSTATE class 23 is that of a broken constraint. */
    private static long patienceNanos(SQLException lostRace) {
        return String.valueOf(lostRace.getSQLState()).startsWith("23")
                ? DUPLICATE_PATIENCE_NANOS
                : CONFLICT_PATIENCE_NANOS;
    }
}
