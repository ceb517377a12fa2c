package org.gearsloth.engine.submit;

import java.time.Duration;
import java.util.List;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;

/** The staged rows of an injector that never confirmed them. */
public final class Orphans {
    private static final Duration ORPHAN_AGE = Duration.ofMinutes(1);
    private static final String ORPHANED = "Written, but never confirmed on the slave";

    private Orphans() {}

    /**
     * Disables the staged rows that their injector left behind. They are not deleted, because on a slave that has become
     * the master they may be acknowledged tasks.
     */
    public static void disable(Store store, long now) {
        Query old = Query.all().inStates(State.STAGED).dueUntil(now - ORPHAN_AGE.toMillis());
        List<String> ids = store.read(snapshot -> snapshot.list(old, StoreLedger.BATCH_ROWS)).stream()
                // One that has been sent only keeps a cancelled task's place.
                .filter(row -> row.progress().deliveries() == 0)
                .map(Row::id)
                .toList();
        if (!ids.isEmpty()) {
            store.write(transaction -> {
                transaction.update(transaction.find(ids).stream()
                        .filter(old::matches)
                        .map(row -> row.with(
                                row.progress().withState(State.DISABLED).withLastError(ORPHANED)))
                        .toList());
                return true;
            });
        }
    }

    /** After a long outage, rows of ours may have been disabled as orphans. They must not pass for committed. */
    public static void drop(Transaction store, Submission submission) {
        store.delete(store.find(submission.ids()).stream()
                .filter(row -> row.progress().state() == State.DISABLED
                        && row.progress().deliveries() == 0
                        && ORPHANED.equals(row.progress().lastError()))
                .map(Row::id)
                .toList());
    }
}
