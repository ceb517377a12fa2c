package org.gearsloth.engine.ledger;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.report.ReportApplier;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.store.Entry;
import org.gearsloth.store.internal.BlindDeletes;
import org.gearsloth.task.internal.TaskRef;

/**
 * The rows that this process has claimed lately, so that its ejector need not read them back when they succeed. The
 * store checks that each is unchanged as it deletes it.
 */
public final class RecentClaims {
    private static final int MAX_ROWS = 4096;
    private static final int MAX_ROW_BYTES = 1024;

    /** Rolls back a transaction in which a row was not as remembered. */
    public static final class Stale extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Stale() {
            super(null, null, false, false);
        }
    }

    /** A batch of reports, in two parts: the successes of remembered rows, and the rest. */
    public record Split(List<Entry> rows, List<Report.Done> successes, List<Report> rest) {
        public void apply(ChangeSet changes) {
            if (!(changes.queues() instanceof BlindDeletes store)) {
                ReportApplier.apply(changes, List.copyOf(successes));
            } else if (store.deleteUnchanged(rows)) {
                for (int i = 0; i < rows.size(); i++) {
                    changes.succeeded(rows.get(i), successes.get(i));
                }
            } else {
                throw new Stale();
            }
            ReportApplier.apply(changes, rest);
        }
    }

    private final Map<String, Entry> rows = new LinkedHashMap<>();

    /** A process without an ejector remembers nothing. */
    private boolean wanted;

    public synchronized void add(List<Dispatch> dispatches) {
        if (!wanted) {
            return;
        }
        for (Dispatch dispatch : dispatches) {
            Entry claimed = dispatch.claimed();
            if (!dispatch.token().isEmpty()
                    && claimed.row().size() + claimed.marks().notes().length() <= MAX_ROW_BYTES
                    && claimed.row().task() != null) {
                rows.put(claimed.id(), claimed);
            } else {
                rows.remove(claimed.id());
            }
        }
        for (Iterator<Entry> oldest = rows.values().iterator(); rows.size() > MAX_ROWS; oldest.remove()) {
            oldest.next();
        }
    }

    /** It forgets every row that a report is about. */
    public synchronized Split split(List<Report> batch) {
        Split split = new Split(new ArrayList<>(batch.size()), new ArrayList<>(batch.size()), new ArrayList<>());
        for (Report report : batch) {
            Entry row = report.task() instanceof TaskRef.ById byId ? rows.remove(byId.id()) : null;
            wanted |= report instanceof Report.Done;
            if (row != null
                    && report instanceof Report.Done done
                    && done.token().equals(Entries.token(row))) {
                split.rows.add(row);
                split.successes.add(done);
            } else {
                split.rest.add(report);
            }
        }
        return split;
    }
}
