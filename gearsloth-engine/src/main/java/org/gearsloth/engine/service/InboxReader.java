package org.gearsloth.engine.service;

import java.time.Duration;
import java.util.List;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.RequestLog;
import org.gearsloth.engine.submit.InboxBatch;
import org.gearsloth.task.internal.TaskFields;

/** Turns the rows of one database's inbox into tasks, and fails the tasks that an injector left unconfirmed. */
final class InboxReader {
    private static final Duration SWEEP_PERIOD = Duration.ofSeconds(30);

    /** Until an inbox has had a row, it is read this much less often, so that those who do not use it do not pay. */
    private static final int UNUSED_SLOWDOWN = 5;

    private final StoreLedger store;
    private final boolean holdsKeys;
    private final int maxTaskBytes;
    private final Meters meters;
    private final RequestLog requestLog;
    private Countdown nextSweep = Countdown.of(Duration.ZERO);
    private volatile boolean used;

    InboxReader(StoreLedger store, boolean holdsKeys, int maxTaskBytes, Meters meters, RequestLog requestLog) {
        this.store = store;
        this.holdsKeys = holdsKeys;
        this.maxTaskBytes = maxTaskBytes;
        this.meters = meters;
        this.requestLog = requestLog;
    }

    StoreLedger store() {
        return store;
    }

    /** Does one round of the polling thread, and returns the milliseconds until the next. */
    long poll() {
        int taken = takeBatch();
        if (nextSweep.isOver()) {
            store.disableOrphans();
            nextSweep = Countdown.of(SWEEP_PERIOD);
        }
        return taken > 0 ? 0 : store.settings().pollMillis() * (used ? 1 : UNUSED_SLOWDOWN);
    }

    /** Returns how many rows it took. Any thread may call this. */
    int takeBatch() {
        List<InboxBatch.Taken> rows = store.drainInbox(maxTaskBytes, holdsKeys);
        for (InboxBatch.Taken row : rows) {
            used = true;
            StoredTask task = row.task().task();
            TaskFields fields = row.task().fields();
            if (fields != null) {
                meters.accepted(1);
                TaskLog.about(row.id(), task.function())
                        .debug("Accepted task {} for {} from the inbox", row.id(), task.function());
                // The inbox has no client to warn, so its warnings go only to the log.
                fields.warnings()
                        .forEach(warning -> requestLog.add("Accepted task " + row.id() + " from the inbox", warning));
            } else {
                meters.disabled(1);
                TaskLog.about(row.id(), task.function())
                        .warn(
                                "Task {} has failed for good. {}",
                                row.id(),
                                task.attempts().lastError());
            }
        }
        return rows.size();
    }
}
