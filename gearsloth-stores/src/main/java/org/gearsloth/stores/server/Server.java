package org.gearsloth.stores.server;

import java.sql.Connection;
import java.sql.SQLException;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.migration.Database.Prepared;
import org.gearsloth.stores.sql.migration.Format;

/** One database on a server of some kind. Its {@code toString} names it in messages, without any secret. */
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
        OTHER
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

    /** A connection that is {@code transactional} waits for a commit, and any other commits each statement. */
    Connection connect(boolean transactional) throws SQLException;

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
