package org.gearsloth.testkit;

import java.util.List;

/** A real PostgreSQL primary whose commits wait for its standby. The two can change roles any number of times. */
public final class PostgresqlPair implements AutoCloseable {
    private static final String SYNCHRONOUS = "synchronous_standby_names=*";

    private final List<Postgresql> nodes;
    private volatile Postgresql primary;

    private PostgresqlPair() {
        primary = Postgresql.start(SYNCHRONOUS);
        nodes = List.of(primary, primary.startStandby(SYNCHRONOUS));
        awaitWhole();
    }

    /** Starts both servers, and returns once the standby confirms commits. */
    public static PostgresqlPair start() {
        return new PostgresqlPair();
    }

    /** Returns both servers, always in the same order. The first starts as the primary. */
    public List<Postgresql> nodes() {
        return nodes;
    }

    /** Returns the server that is the primary now. */
    public Postgresql primary() {
        return primary;
    }

    /** Returns the other server. */
    public Postgresql standby() {
        return nodes.get(1 - nodes.indexOf(primary));
    }

    /** Makes the standby the primary, and leaves the old primary as it is. Commits wait until {@link #rebuildStandby}. */
    public void promote() {
        standby().sql("SELECT pg_promote()");
        primary = standby();
    }

    /** Ends the old primary, and starts a new standby on its port. */
    public void rebuildStandby() {
        standby().restartAsStandbyOf(primary);
        awaitWhole();
    }

    /** Waits until the standby confirms commits. */
    public void awaitWhole() {
        Await.until(
                "a synchronous standby",
                () -> primary.sql(
                                "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'")
                        .equals("1"));
    }

    @Override
    public void close() {
        nodes.forEach(Postgresql::close);
    }
}
