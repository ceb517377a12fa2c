package org.gearsloth.stores.postgresql;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.gearsloth.stores.server.Connector;
import org.gearsloth.stores.server.Nodes;
import org.gearsloth.stores.sql.Sql;
import org.tinylog.Logger;

/**
 * Vacuums the queue when this process has left many dead rows in it. Each claim reads past the dead rows at the front
 * of its lane, and autovacuum comes by only once a minute, in which time a busy store leaves a million.
 */
final class Vacuum {
    static final int DEAD_ROWS = 100_000;
    /** A vacuum reads whole indexes. After each, this rests nine times as long, to use at most a tenth of the time. */
    private static final int REST = 9;

    private static final int TIMEOUT_MILLIS = 600_000;

    private final Connector connector;
    private final Nodes nodes;
    private final Preamble preamble;
    private final PostgresqlErrors errors;
    private long dead;
    private boolean running;
    private long restUntil = System.nanoTime();
    private volatile boolean failing;

    Vacuum(Connector connector, Nodes nodes, Preamble preamble, PostgresqlErrors errors) {
        this.connector = connector;
        this.nodes = nodes;
        this.preamble = preamble;
        this.errors = errors;
    }

    /** Notes rows that a commit has updated or deleted. */
    synchronized void add(int rows) {
        dead += rows;
        if (dead >= DEAD_ROWS && !running && System.nanoTime() - restUntil >= 0) {
            dead = 0;
            running = true;
            Thread thread = new Thread(this::run, "vacuum");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private void run() {
        long start = System.nanoTime();
        try (Connection connection = connector.open(nodes.current());
                Statement statement = connection.createStatement()) {
            connection.setNetworkTimeout(Runnable::run, TIMEOUT_MILLIS);
            // VACUUM cannot be in a transaction, which is where the store sets its search path.
            String schema = new PostgresqlSession(connection, preamble, null, this)
                    .query("SELECT quote_ident(current_schema())", row -> row.getString(1))
                    .get(0);
            statement.execute("VACUUM (SKIP_LOCKED) " + schema + ".gearsloth_tasks, " + schema + ".gearsloth_lookup");
            failing = false;
        } catch (SQLException e) {
            warn(e);
        } catch (Sql.Failure e) {
            warn(e.reason());
        } finally {
            rest(System.nanoTime() - start);
        }
    }

    private void warn(SQLException cause) {
        if (!failing) {
            Logger.warn(
                    "Vacuuming is left to the server, which can slow the store down. {}",
                    errors.explain(cause).getMessage());
        }
        failing = true;
    }

    private synchronized void rest(long tookNanos) {
        restUntil = System.nanoTime() + REST * tookNanos;
        running = false;
    }
}
