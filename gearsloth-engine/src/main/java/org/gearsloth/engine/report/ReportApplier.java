package org.gearsloth.engine.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Report.News;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskEnd;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.workflow.Workflows;

/** Picks the transition that each of a batch of reports calls for. A report on an unknown task does nothing. */
public final class ReportApplier {
    private final ChangeSet changes;
    private final RateRefunds refunds = new RateRefunds();

    private ReportApplier(ChangeSet changes) {
        this.changes = changes;
    }

    public static void apply(ChangeSet changes, List<Report> batch) {
        Map<String, List<Report>> byTask = new LinkedHashMap<>();
        for (Report report : batch) {
            changes.tasks()
                    .idOf(report.task())
                    .ifPresent(id -> byTask.computeIfAbsent(id, same -> new ArrayList<>(1))
                            .add(report));
        }
        ReportApplier applier = new ReportApplier(changes);
        for (StoredTask found : changes.find(List.copyOf(byTask.keySet()))) {
            for (Report report : requireNonNull(byTask.get(found.id()))) {
                changes.forTask(found, task -> applier.apply(task, report));
            }
        }
        applier.refunds.apply(changes);
    }

    private void apply(StoredTask task, Report report) {
        if (report instanceof Report.Done done) {
            succeed(
                    task,
                    done.token(),
                    () -> Transitions.succeed(
                            changes, task, done.token(), TaskEnd.success(done.result(), done.runMillis())));
        } else if (report instanceof Report.Steps steps) {
            succeed(task, steps.token(), () -> Workflows.addSteps(changes, task, steps.result()));
        } else if (report instanceof Report.Progress progress) {
            current(task, progress.token())
                    .ifPresent(delivery -> Transitions.updateDelivery(
                            changes,
                            task,
                            delivery.withWork(new CurrentDelivery.Work(progress.done(), progress.total()))));
        } else if (report instanceof News news) {
            current(task, news.token())
                    .ifPresentOrElse(delivery -> apply(task, delivery, news), () -> applyLate(task, news));
        }
    }

    /** A success counts in whichever delivery it came, unless an earlier one has made the task a workflow. */
    private void succeed(StoredTask task, String token, Runnable transition) {
        if (task.isVisible() && task.relations().workflow() == null) {
            transition.run();
        } else if (!task.isVisible() && task.delivery() != null && (token.isEmpty() || token.equals(task.token()))) {
            Transitions.releasePlace(changes, task);
        }
    }

    private static Optional<CurrentDelivery> current(StoredTask task, String token) {
        return Optional.ofNullable(task.delivery())
                .filter(delivery -> delivery.token().equals(token));
    }

    private void apply(StoredTask task, CurrentDelivery delivery, News news) {
        switch (news.kind()) {
            case NOTED -> changes.save(task, task.withError(news.text(), changes.now()));
            case STARTED ->
                update(task, delivery.work() == null ? delivery.withWork(CurrentDelivery.Work.STARTED) : delivery);
            case ABANDONED -> update(task, delivery.withTimeout(0));
            case DOUBTED -> update(task, delivery.doubtedAt() == 0 ? delivery.withDoubt(changes.now()) : delivery);
            case FOUND -> update(task, delivery.withDoubt(0));
            case EXTENDED -> update(task, delivery.withDeadline(Math.max(delivery.deadline(), deadline(news))));
            default -> {
                // A runner's verdict that a delivery is lost holds only if no other runner has found it since.
                if (news.kind() != Kind.LOST || news.millis() == 0 || news.millis() == delivery.doubtedAt()) {
                    endDelivery(task, delivery, news);
                }
            }
        }
    }

    private void endDelivery(StoredTask task, CurrentDelivery delivery, News news) {
        // Only under a slow rate is every start reported at once. Under a fast one, a lost delivery may have run.
        boolean slow = changes.policy(task.function()).limits().hasSlowRate();
        if (news.kind() == Kind.RETURNED || (news.kind() == Kind.LOST && slow && delivery.work() == null)) {
            refunds.add(task);
        }
        if (!task.isVisible()) {
            Transitions.releasePlace(changes, task);
            return;
        }
        switch (news.kind()) {
            case FAILED -> Transitions.failDelivery(changes, task, news.text(), news.millis());
            case GAVE_UP -> Transitions.failForGood(changes, task, "The worker gave up: " + news.text());
            case SNOOZED -> Transitions.snooze(changes, task, news.millis());
            case RETURNED -> Transitions.takeBack(changes, task, news.millis());
            default -> Transitions.loseDelivery(changes, task);
        }
    }

    /** A standalone controller has no token, so its news may be about a lease that has ended. */
    private void applyLate(StoredTask task, News news) {
        if (!news.token().isEmpty() || !task.isVisible()) {
            return;
        }
        TaskState state = task.state();
        boolean awaitsNextTry = task.attempts().deliveries() > 0
                && task.attempts().last() != Attempts.Last.NONE
                && (state instanceof TaskState.Waiting
                        || (state instanceof TaskState.Retrying retrying && retrying.due() < deadline(news)));
        if (news.kind() == Kind.FAILED || news.kind() == Kind.NOTED) {
            changes.save(task, task.withError(news.text(), changes.now()));
        } else if (news.kind() == Kind.EXTENDED && awaitsNextTry) {
            Transitions.renewLease(changes, task, deadline(news));
        }
    }

    private void update(StoredTask task, CurrentDelivery delivery) {
        Transitions.updateDelivery(changes, task, delivery);
    }

    private long deadline(News news) {
        return DueTimes.later(changes.horizon(), news.millis());
    }
}
