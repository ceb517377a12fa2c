package org.gearsloth.stores.server;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.SelfCheck;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database.Prepared;
import org.gearsloth.stores.sql.migration.Format;

/** One database on a server or a cluster of some kind. Its {@code toString} names it in messages, without any secret. */
public interface Server {
    /** How long a server may be silent. */
    int CALL_TIMEOUT_MILLIS = 8000;
    /** How long it may be during {@link Sql#patiently}. */
    int SCAN_TIMEOUT_MILLIS = 120_000;

    /** What an error says about trying again. */
    enum Fault {
        /** Another transaction won, and this one was rolled back. */
        LOST_RACE,
        DISCONNECTED,
        TIMED_OUT,
        /** The server takes no writes, as after a failover. */
        READ_ONLY,
        OTHER;

        /** Whether to try another node first. A connection that has merely closed says nothing about its node. */
        boolean condemnsTheNode() {
            return this == TIMED_OUT || this == READ_ONLY;
        }
    }

    /** One use of a connection. Closing it leaves the connection open. */
    interface Session extends Sql, AutoCloseable {
        Dialect dialect();

        /** A lost race comes out as a {@link Sql.Failure}, and any other failure as a commit in doubt. */
        void commit();

        void rollBack();

        @Override
        void close() throws SQLException;
    }

    int connectionLimit();

    Nodes nodes();

    /** Whether to pass over a node that takes no writes. A single host is read even then. */
    default boolean needsWritableNode() {
        return nodes().areSeveral();
    }

    /** A connection that is {@code transactional} waits for a commit, and any other commits each statement. */
    Connection connect(Address node, boolean transactional) throws SQLException;

    /** Throws a failure that is {@link Fault#READ_ONLY} unless the connection's node takes writes. */
    void requireWritable(Connection connection) throws SQLException;

    /** What a daemon warns of at its start, such as a server that only looks like a supported one. */
    List<SelfCheck.Concern> risks(Connection connection) throws SQLException;

    /** What is slowing or stopping the database at this moment. */
    default List<SelfCheck.Concern> concerns(Sql sql) {
        return List.of();
    }

    Session begin(Connection connection, boolean transactional) throws SQLException;

    /** Changes nothing. Throws if the server is too old, or the tables too new. */
    Format format(Sql sql, Dialect dialect);

    /** Creates, migrates or checks the tables. */
    Prepared prepare(Sql sql, Dialect dialect, boolean create);

    /** The server's time, in epoch milliseconds. */
    long now(Sql sql);

    Fault fault(SQLException failure);

    StoreException explain(SQLException failure);

    StoreException explainConnecting(SQLException failure);
}
