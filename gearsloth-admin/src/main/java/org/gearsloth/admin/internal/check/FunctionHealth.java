package org.gearsloth.admin.internal.check;

import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;
import static org.gearsloth.admin.internal.check.Finding.ok;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Limit;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended.Outcome;

/** Tells whether a function has no worker, is behind, or fails. */
final class FunctionHealth {
    private static final int MAX_SENT = 20_000;

    private final long lateMillis;
    private final long now;
    private final Map<String, List<StoredTask>> sent;
    private final Failures failures;

    private FunctionHealth(Databases databases, Summary summary, long lateMillis) {
        this.lateMillis = lateMillis;
        now = summary.at();
        // In this order, a task that goes on to its last try meanwhile is not missed.
        Map<String, List<StoredTask>> tried = byFunction(Failures.tried(databases, summary));
        sent = byFunction(
                databases.gather(store -> store.listing().sent(MAX_SENT)).items());
        failures = new Failures(databases, tried, sent, now);
    }

    static List<Finding> all(Databases databases, Summary summary, long lateMillis) {
        FunctionHealth health = new FunctionHealth(databases, summary, lateMillis);
        return summary.functions().stream()
                .flatMap(line -> health.of(line).stream())
                .toList();
    }

    private static Map<String, List<StoredTask>> byFunction(List<StoredTask> entries) {
        return entries.stream().collect(Collectors.groupingBy(entry -> entry.function()));
    }

    private List<Finding> of(Summary.Line line) {
        Workload load = line.load();
        String subject = "function " + load.function();
        if (load.function().isEmpty()) {
            return List.of();
        }
        if (load.paused()) {
            return List.of(note(
                    subject,
                    "Paused"
                            + (load.waiting() == 0 ? "" : ", with " + Words.count(load.waiting(), "task") + " waiting"),
                    "'gearsloth resume' lets its tasks run again."));
        }
        List<Finding> findings = new ArrayList<>();
        flow(subject, line).ifPresent(findings::add);
        failures.of(subject, line).ifPresent(findings::add);
        if (line.ended(Outcome.EXPIRED) > 0) {
            findings.add(note(
                    subject,
                    Words.count(line.ended(Outcome.EXPIRED), "task") + " expired in the last hour",
                    "gearsloth history --phase expired --function " + Words.shell(load.function())));
        }
        long due = load.waiting() + load.running();
        if (findings.isEmpty() && due > 0 && line.workers().isPresent()) {
            findings.add(ok(subject, "Has a worker, and " + Words.count(due, "task") + " due"));
        }
        return findings;
    }

    private Optional<Finding> flow(String subject, Summary.Line line) {
        Workload load = line.load();
        long due = load.waiting() + load.running();
        if (due > 0 && line.workers().orElse(1) == 0) {
            // With no worker, what has been sent is waiting too.
            long since = sent.getOrDefault(load.function(), List.of()).stream()
                    .mapToLong(task -> task.times().fellDue())
                    .reduce(load.waitingSince(), Math::min);
            return Optional.of(fault(
                    subject,
                    "No worker, and " + Words.count(due, "task") + " due"
                            + (since < now ? "; the oldest for " + Words.age(now - since) : ""),
                    "Start a worker for it. If the name is wrong, 'gearsloth cancel --function' removes its tasks."));
        }
        if (load.oldestMillis(now) < Math.max(1, lateMillis)) {
            return Optional.empty();
        }
        String behind =
                Words.age(load.oldestMillis(now)) + " behind, with " + Words.count(load.waiting(), "task") + " waiting";
        return Optional.of(
                line.reason() == Status.Reason.LIMIT
                        ? fault(
                                subject,
                                behind + " for its limit: "
                                        + line.limits().stream()
                                                .map(Limit::toString)
                                                .collect(Collectors.joining(", ")),
                                "Raise the limit with 'gearsloth policy', or submit less.")
                        : fault(
                                subject,
                                behind
                                        + (line.workers().isPresent()
                                                ? " for "
                                                        + Words.count(
                                                                line.workers().getAsLong(), "worker")
                                                : ""),
                                "Start more workers for it, or find out why they are slow."));
    }
}
