package org.gearsloth.stores.postgresql;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.Sql;

/**
 * Makes a commit in doubt final before the store writes again, so that whoever then looks for its rows learns the truth.
 *
 * <p>A commit that waits for a standby goes on without its client, and no other transaction can see or lock its new
 * rows until it ends. So each transaction holds an advisory lock on a random ticket, which can be waited for. A wait
 * that is cancelled leaves the commit on the primary alone, so a later commit must then reach the standby.
 */
final class Doubts {
    /** Its value is a ticket. */
    static final String LOCK = "pg_advisory_xact_lock(?)";

    private static final String LOCK_TIMEOUT = "55P03";

    private final PostgresqlErrors errors;
    private final Set<Long> tickets = ConcurrentHashMap.newKeySet();

    Doubts(PostgresqlErrors errors) {
        this.errors = errors;
    }

    /** Returns the failure to throw. */
    StoreException add(long ticket, SQLException cause) {
        tickets.add(ticket);
        return errors.failure(StoreException.Kind.IN_DOUBT, "the commit failed: ", cause);
    }

    /** If its own commit hangs, the next try waits for that one's ticket, so connections do not pile up on the server. */
    void settle(Supplier<PostgresqlSession> transaction) {
        if (tickets.isEmpty()) {
            return;
        }
        List<Long> known = tickets.stream().sorted().toList();
        PostgresqlSession session = transaction.get();
        try {
            known.forEach(ticket -> session.query("SELECT " + LOCK, row -> true, ticket));
            session.execute("UPDATE " + session.dialect().meta() + " SET value = value WHERE name = 'format'");
            session.commit();
            known.forEach(tickets::remove);
        } catch (Sql.Failure e) {
            throw LOCK_TIMEOUT.equals(e.reason().getSQLState()) ? waiting(e.reason()) : e;
        } catch (StoreException e) {
            // The caller's own work has not begun.
            throw waiting(e.getCause() instanceof SQLException cause ? cause : new SQLException(e));
        }
    }

    private StoreException waiting(SQLException cause) {
        return errors.failure(
                StoreException.Kind.UNAVAILABLE,
                "an earlier commit is not confirmed yet, as when a synchronous standby is away: ",
                cause);
    }
}
