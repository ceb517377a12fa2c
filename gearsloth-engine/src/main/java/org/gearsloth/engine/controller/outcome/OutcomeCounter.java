package org.gearsloth.engine.controller.outcome;

import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.runtime.Meters;
import org.tinylog.Logger;

/** Tells the log and the meters how deliveries end. It is not for several threads. */
public final class OutcomeCounter {
    private final Meters meters;
    private final FailureLog failures;

    public OutcomeCounter(Meters meters, Ticker ticker) {
        this.meters = meters;
        failures = new FailureLog(ticker, line -> Logger.warn("{}", line), line -> Logger.info("{}", line));
    }

    /** {@code runMillis} is -1 if the worker gave no answer. */
    public void count(String function, String task, Report outcome, long runMillis) {
        Meters.Result result;
        if (!(outcome instanceof Report.News news)) {
            result = Meters.Result.SUCCEEDED;
            TaskLog.about(task, function).debug("Task {} is done", task);
            failures.succeeded(function);
        } else if (news.kind() == Report.Kind.SNOOZED) {
            result = Meters.Result.SNOOZED;
        } else {
            result = Meters.Result.FAILED;
            TaskLog.about(task, function).debug("Task {} failed: {}", task, news.text());
            failures.failed(function, task, news.text());
        }
        meters.ended(function, result, runMillis);
    }

    /** Writes the summaries whose time has come. */
    public void sweep() {
        failures.sweep();
    }
}
