package org.gearsloth.injector.internal;

import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** One client's request to store tasks, from its arrival to its answer. Only the committing thread changes it. */
final class Submit {
    /** How long a database that is down is waited for, less the time to answer. */
    private static final Duration PATIENCE = Duration.ofMillis(9700);

    final WorkerJob job;
    final long arrivedAt = System.nanoTime();
    final Countdown patience = Countdown.of(PATIENCE);
    private final boolean bulk;
    Submission submission;
    /** Another injector had this job before, and may have stored it. */
    boolean requeued;

    /** Why its last try failed. In a composite store, other requests may pass meanwhile. */
    @Nullable
    String outage;

    Submit(WorkerJob job, List<NewTask> entries, boolean bulk) {
        this.job = job;
        this.bulk = bulk;
        submission = Submission.of(entries);
    }

    /** A task that may be stored must not be refused, since a refused task never runs. */
    boolean mayBeStored() {
        return requeued || submission.inDoubt();
    }

    void warn(Warnings.Warning warning) {
        job.sendWarning(warning.message(bulk));
    }

    void acknowledge(List<String> ids) {
        job.complete(
                bulk ? ids.stream().map(JsonBuilder::quote).collect(Collectors.joining(",", "[", "]")) : ids.get(0));
        if (Logger.isDebugEnabled()) {
            for (int i = 0; i < ids.size(); i++) {
                Row row = submission.tasks().get(i).row();
                Logger.debug(
                        "Accepted task {} for {}, due {}",
                        ids.get(i),
                        row.function(),
                        Dates.format(row.progress().due()));
            }
        }
    }
}
