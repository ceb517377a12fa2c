package org.gearsloth.stores.server;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.gearsloth.store.internal.SelfCheck;
import org.gearsloth.stores.sql.Sql;
import org.tinylog.Logger;

/** What a store finds out about a node before it relies on it. */
final class NodeChecks {
    private static final long MAX_SKEW_MILLIS = 1000;
    private static final long REPEAT_NANOS = 3_000_000_000L;

    private final Server server;
    private final boolean needsWrites;
    private final AtomicBoolean warned;
    private final AtomicBoolean skewed = new AtomicBoolean();
    private volatile long checkedAt = System.nanoTime();
    private volatile List<SelfCheck.Concern> risks = List.of();

    /** A daemon logs the risks of its database, and the command leaves them to {@code gearsloth check}. */
    NodeChecks(Server server, ServerStore.Use use) {
        this.server = server;
        needsWrites = use != ServerStore.Use.WATCH && server.needsWritableNode();
        warned = new AtomicBoolean(use != ServerStore.Use.OWN);
    }

    /** Looks at each new connection, and throws if its node will not do. */
    void inspect(Connection connection) throws SQLException {
        // This comes first, since a server that only looks like the real thing may fail at the next statement.
        risks = server.risks(connection);
        if (!warned.getAndSet(true)) {
            risks.forEach(risk -> Logger.warn("{}: {}. {}", server, risk.detail(), risk.advice()));
        }
        if (needsWrites) {
            server.requireWritable(connection);
        }
        try (Server.Session session = server.begin(connection, false)) {
            compareClocks(session);
        } catch (Sql.Failure e) {
            throw e.reason();
        }
    }

    /** A process with nothing to write would not notice that its node has been demoted, and would read old data. */
    void repeatIfDue(Connection connection) throws SQLException {
        if (needsWrites && System.nanoTime() - checkedAt > REPEAT_NANOS) {
            checkedAt = System.nanoTime();
            server.requireWritable(connection);
        }
    }

    /** The risks that the latest connection showed. */
    List<SelfCheck.Concern> risks() {
        return risks;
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
