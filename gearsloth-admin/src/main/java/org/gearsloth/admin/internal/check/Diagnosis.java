package org.gearsloth.admin.internal.check;

import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;
import static org.gearsloth.admin.internal.check.Finding.ok;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.GearmanServer;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.runtime.StallNotice;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.Functions;
import org.jspecify.annotations.Nullable;

/** Follows a task's path through an installation, and says where it would get stuck, or is. */
public final class Diagnosis {
    /** How long a task may wait before that is a fault, unless the caller knows better. */
    public static final long LATE_MILLIS = 300_000;

    private static final long RUNNER_PATIENCE_MILLIS = 5000;

    private final Databases databases;
    private final Fleet fleet;
    private final String controller;
    private final long lateMillis;
    private final long now;
    private final List<Finding> findings = new ArrayList<>();
    private long stalledSince = Long.MAX_VALUE;
    private boolean databaseSeen;
    private boolean databasesUp = true;

    /** {@code controller} is the default controller's function. It serves for one run. */
    public Diagnosis(Databases databases, Fleet fleet, String controller, long lateMillis, long now) {
        this.databases = databases;
        this.fleet = fleet;
        this.controller = controller;
        this.lateMillis = lateMillis;
        this.now = now;
    }

    /** A caller that has a fresh summary saves the cost of another by giving it. */
    public List<Finding> run(@Nullable Summary known) {
        databases.ledger().stores().forEach(this::database);
        fleet.servers().forEach(this::server);
        if (!fleet.up().isEmpty()) {
            role("injector", Functions.SUBMIT, "-i");
            runner();
            role("controller", controller, "-c");
            role("ejector", Functions.DONE, "-e");
            // A database that is down stalls every daemon, and has its own finding.
            if (databasesUp) {
                findings.addAll(StalledDaemons.findings(fleet));
            }
        }
        if (databaseSeen) {
            try {
                tasks(known != null ? known : Summary.take(databases, fleet, now));
            } catch (StoreException e) {
                findings.add(fault("tasks", e.getMessage(), "Check again once the database answers."));
            }
        }
        return findings;
    }

    private void database(StoreLedger store) {
        String subject = "database " + store.name();
        try {
            store.check();
            long next = store.read(snapshot -> snapshot.nextDue(Long.MIN_VALUE)).orElse(Long.MAX_VALUE);
            if (next <= now - store.settings().pollMillis() - RUNNER_PATIENCE_MILLIS) {
                stalledSince = Math.min(stalledSince, next);
            }
            databaseSeen = true;
            findings.add(ok(subject, "Can be read"));
        } catch (StoreException e) {
            databasesUp = false;
            findings.add(fault(
                    subject,
                    e.getMessage(),
                    e.kind() == StoreException.Kind.BROKEN
                            ? "Give this command the same db and dbopt as the daemons; gearslothd sets a new database up."
                            : "Start the database, or correct its address in dbopt."));
        }
    }

    private void server(Fleet.Server server) {
        String subject = "job server " + server.link();
        if (!server.isUp()) {
            findings.add(fault(subject, server.problem(), "Start gearmand there, or correct \"servers\"."));
            return;
        }
        findings.add(GearmanServer.versionFault(server.version())
                .map(cause -> fault(subject, "Too old: " + cause, "Upgrade gearmand there."))
                .orElseGet(() ->
                        ok(subject, "Up, with " + Words.count(server.workers().size(), "worker connection"))));
    }

    /** A role must be on every server, since a job waits on the server that it was sent to. */
    private void role(String role, String function, String flag) {
        List<String> lacking = fleet.up().stream()
                .filter(server -> server.workersOf(function) == 0)
                .map(server -> server.link().toString())
                .toList();
        findings.add(
                lacking.isEmpty()
                        ? ok(role, "Serves " + function)
                        : fault(
                                role,
                                "No worker for " + function + " on " + String.join(", ", lacking),
                                "Start 'gearslothd " + flag + "', with every job server in its \"servers\"."));
    }

    /** A runner is no worker, so only the tasks that it leaves lying give it away. */
    private void runner() {
        if (stalledSince != Long.MAX_VALUE) {
            findings.add(fault(
                    "runner",
                    "A task that fell due " + Words.age(now - stalledSince) + " ago has not been sent",
                    "Start 'gearslothd -r' on this database. If one runs, it is behind or cut off: read its log."));
        } else if (databaseSeen) {
            findings.add(ok("runner", "No task is overdue"));
        }
    }

    private void tasks(Summary summary) {
        findings.addAll(FunctionHealth.all(databases, summary, lateMillis));
        findings.addAll(new SeriesHealth(databases, fleet, lateMillis, now).all());
        Set<String> busy = summary.functions().stream()
                .map(Summary.Line::load)
                .filter(load -> load.waiting() + load.running() > 0)
                .map(Workload::function)
                .collect(Collectors.toSet());
        unserved().forEach((function, jobs) -> {
            if (!busy.contains(function)) {
                queue(function, jobs);
            }
        });
        long failed = summary.total().failed();
        if (failed > 0) {
            findings.add(note(
                    "tasks",
                    Words.count(failed, "failed task"),
                    "'gearsloth list --phase failed' shows why; retry or purge them."));
        }
    }

    /** Finds what the store cannot show, such as a task whose own controller is not running. */
    private Map<String, Long> unserved() {
        Set<String> roles = Set.copyOf(List.of(
                Functions.SUBMIT,
                controller,
                Protocol.deliveries(controller),
                Protocol.handovers(controller),
                Functions.DONE));
        return fleet.up().stream()
                .flatMap(server -> server.functions().stream())
                .filter(status -> status.queued() > 0 && !roles.contains(status.function()))
                .filter(status -> !status.function().startsWith(StallNotice.PREFIX))
                .filter(status -> fleet.serving(status.function()).isEmpty())
                .collect(Collectors.groupingBy(
                        FunctionStatus::function, TreeMap::new, Collectors.summingLong(FunctionStatus::queued)));
    }

    /** Other programs may share the job servers, so a queue that is not known to be ours is no fault. */
    private void queue(String function, long jobs) {
        String detail = "No worker, and " + Words.count(jobs, "job") + " queued";
        if (function.equals(Functions.REPORT) || function.equals(Functions.UPDATE)) {
            // Without any ejector, its role has the fault.
            if (!fleet.serving(Functions.DONE).isEmpty()) {
                findings.add(
                        fault("function " + function, detail, "Upgrade the ejectors to the controllers' release."));
            }
            return;
        }
        for (String prefix : List.of(Protocol.deliveries(""), Protocol.handovers(""))) {
            if (function.startsWith(prefix)) {
                findings.add(
                        fault("controller " + function.substring(prefix.length()), detail, "Start that controller."));
                return;
            }
        }
        findings.add(note(
                "function " + function, detail, "If tasks name it as their \"controller\", start that controller."));
    }
}
