package org.gearsloth.admin.internal.check;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;
import static org.gearsloth.admin.internal.check.Finding.ok;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.Limit;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.task.internal.TaskRef;

/** Tells whether a function has no worker, is behind, or fails. */
final class FunctionHealth {
    /** A worker that is well takes a queued job within this time, if it has no other. */
    private static final long WORKER_PATIENCE_MILLIS = 5000;

    /** A function that gets this share of its rate done is held by the rate, though its workers have a queue. */
    private static final double RATE_IN_USE = 0.8;

    private final Databases databases;
    private final DeliverySurvey survey;
    private final long lateMillis;
    private final long now;
    private final FailingTries tries;
    private final GroupHealth groups;

    private FunctionHealth(Databases databases, Summary summary, long lateMillis) {
        this.databases = databases;
        this.lateMillis = Math.max(1, lateMillis);
        survey = summary.survey();
        now = summary.at();
        tries = new FailingTries(databases, summary);
        groups = new GroupHealth(databases, survey, this.lateMillis);
    }

    static List<Finding> all(Databases databases, Summary summary, long lateMillis) {
        FunctionHealth health = new FunctionHealth(databases, summary, lateMillis);
        return summary.functions().stream()
                .filter(line -> !line.function().isEmpty())
                .flatMap(line -> health.of(line).stream())
                .toList();
    }

    private List<Finding> of(Summary.Line line) {
        Workload load = line.load();
        String subject = "function " + load.function();
        if (load.paused()) {
            return List.of(note(
                    subject,
                    "Paused"
                            + (load.waiting() == 0 ? "" : ", with " + Words.count(load.waiting(), "task") + " waiting"),
                    "'gearsloth resume' lets its tasks run again."));
        }
        List<Finding> findings = new ArrayList<>(flow(subject, line));
        groups.paused(load.function()).ifPresent(findings::add);
        tries.of(subject, line).ifPresent(findings::add);
        WorkflowHealth.of(databases, load, now).ifPresent(findings::add);
        if (line.ended(Outcome.EXPIRED) > 0) {
            findings.add(note(
                    subject,
                    Words.count(line.ended(Outcome.EXPIRED), "task") + " expired in the last hour",
                    "gearsloth history --phase expired --function " + Words.shell(load.function())));
        }
        long due = load.waiting() + load.running();
        if (findings.isEmpty() && due > 0 && line.workers().orElse(0) > 0 && line.reason() != Status.Reason.OUTAGE) {
            findings.add(ok(subject, "Has a worker, and " + Words.count(due, "task") + " due"));
        }
        return findings;
    }

    private List<Finding> flow(String subject, Summary.Line line) {
        Workload load = line.load();
        if (line.workers().orElse(1) == 0) {
            return needsWorker(load) ? List.of(noWorker(subject, load)) : List.of();
        }
        // An outage has its own fault, and more workers would not help.
        if (load.oldestMillis(now) < lateMillis || line.reason() == Status.Reason.OUTAGE) {
            return List.of();
        }
        if (isFrozen(load.function())) {
            return List.of(fault(
                    subject,
                    behind(load.oldestMillis(now), load) + ", and no worker takes them",
                    "Its workers are connected but take no jobs. Restart them, or see what else they are busy with."));
        }
        GroupHealth.Backlog backlog = groups.backlog(line);
        List<Finding> findings = new ArrayList<>(backlog.stuck());
        if (now - backlog.since() >= lateMillis) {
            findings.add(late(subject, line, behind(now - backlog.since(), load)));
        }
        return findings;
    }

    /** A workflow is counted under its name, which no worker serves. */
    private boolean needsWorker(Workload load) {
        String function = load.function();
        if (load.waiting() + load.running() == 0 || !survey.sent(function).isEmpty()) {
            return load.waiting() + load.running() > 0;
        }
        if (load.running() > 0
                && databases
                        .gather(store -> List.of(store.listing().hasDeliveries(function)))
                        .items()
                        .contains(true)) {
            return true;
        }
        Filter waiting = Filter.ANY.inPhases(Set.of(Phase.WAITING)).ofFunction(function);
        return load.waiting() > 0
                && Page.read(databases, waiting, Workers.UNKNOWN, null, 1, now).tasks().stream()
                        .anyMatch(task -> !hasSteps(task));
    }

    private boolean hasSteps(Status.Live task) {
        return Detail.find(databases.ledger(), new TaskRef.ById(task.id()), Workers.UNKNOWN)
                .flatMap(Detail::fields)
                .map(fields -> fields.options().workflow().steps())
                .isPresent();
    }

    private Finding noWorker(String subject, Workload load) {
        // With no worker, all that has been sent is waiting too.
        long since = survey.sent(load.function()).stream()
                .mapToLong(task -> task.times().fellDue())
                .reduce(load.waitingSince(), Math::min);
        return fault(
                subject,
                "No worker, and " + Words.count(load.waiting() + load.running(), "task") + " due"
                        + (since < now ? "; the oldest for " + Words.age(now - since) : ""),
                "Start a worker for it. If the name is wrong, 'gearsloth cancel --function' removes its tasks.");
    }

    private boolean isFrozen(String function) {
        long patience = Math.min(lateMillis, WORKER_PATIENCE_MILLIS);
        return survey.fleet().running(function) == 0
                && survey.sent(function).stream()
                        .anyMatch(task -> survey.hasQueued(task.id())
                                && now - task.attempts().firstRun() >= patience);
    }

    private static Finding late(String subject, Summary.Line line, String behind) {
        List<Limit> reached = line.limits().stream().filter(Limit::full).toList();
        Limits limits = line.policy().limits();
        boolean limited = line.reason() == Status.Reason.LIMIT;
        if (reached.isEmpty()
                && ((limited && (limits.rate() != null || limits.groupRate() != null)) || usesItsRate(line))) {
            return note(subject, behind + " for its own rate", "To go faster, raise the rate with 'gearsloth policy'.");
        }
        if (limited) {
            String which = line.limits().isEmpty()
                    ? "ordered"
                    : line.limits().stream().map(Limit::toString).collect(joining(", "));
            return fault(
                    subject,
                    behind + " for its limit: " + which,
                    "Raise the limit with 'gearsloth policy', or submit less.");
        }
        return fault(
                subject,
                behind + " for " + Words.count(line.workers().orElse(0), "worker"),
                "Start more workers for it, or find out why they are slow.");
    }

    private static boolean usesItsRate(Summary.Line line) {
        return line.limits().stream()
                .anyMatch(limit ->
                        !limit.per().isEmpty() && requireNonNullElse(limit.used(), 0L) >= RATE_IN_USE * limit.limit());
    }

    private static String behind(long millis, Workload load) {
        return Words.age(millis) + " behind, with " + Words.count(load.waiting(), "task") + " waiting";
    }
}
