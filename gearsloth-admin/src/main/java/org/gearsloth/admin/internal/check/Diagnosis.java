package org.gearsloth.admin.internal.check;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;
import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.note;
import static org.gearsloth.admin.internal.check.Finding.ok;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.DeliverySurvey;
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

/**
 * Follows a task's path through an installation, and says where it would get stuck, or is. Each cause gets one fault, and
 * what merely follows from it gets none. A database that is down is such a fault, and no exception.
 */
public final class Diagnosis {
    /** How long a task may wait before that is a fault, unless the caller knows better. */
    public static final long LATE_MILLIS = 300_000;

    private final Databases databases;
    private final Fleet fleet;
    private final String controller;
    private final long lateMillis;
    private final long now;
    private final List<Finding> findings = new ArrayList<>();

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
        List<StoreLedger> stores = databases.ledger().stores();
        stores.forEach(store -> findings.add(database(store)));
        long up = findings.stream()
                .filter(finding -> finding.level() == Finding.Level.OK)
                .count();
        for (Fleet.Server server : fleet.servers()) {
            findings.add(server(server));
            knownFault(server).ifPresent(findings::add);
        }

        Summary summary = null;
        List<Finding> ofTasks = List.of();
        try {
            if (up > 0) {
                summary = known != null
                        ? known
                        : Summary.take(databases, DeliverySurvey.take(databases, fleet, controller, now));
                ofTasks = tasks(summary);
            }
        } catch (StoreException e) {
            ofTasks = List.of(fault("tasks", e.getMessage(), "Check again once the database answers."));
        }
        if (!fleet.up().isEmpty()) {
            findings.addAll(new RoleHealth(fleet, controller, lateMillis).all(summary));
            // A database that is down stalls every daemon, and has its own finding.
            if (up == stores.size()) {
                findings.addAll(StalledDaemons.findings(fleet));
            }
        }
        findings.addAll(ofTasks);
        return findings;
    }

    private static Finding database(StoreLedger store) {
        String subject = "database " + store.name();
        try {
            store.check();
            return ok(subject, "Can be read");
        } catch (StoreException e) {
            return fault(
                    subject,
                    e.getMessage(),
                    e.kind() == StoreException.Kind.BROKEN
                            ? "Give this command the same db and dbopt as the daemons; gearslothd sets a new database up."
                            : "Start the database, or correct its address in dbopt.");
        }
    }

    private static Finding server(Fleet.Server server) {
        String subject = "job server " + server.link();
        if (!server.isUp()) {
            return fault(subject, server.problem(), "Start gearmand there, or correct \"servers\".");
        }
        return GearmanServer.versionFault(server.version())
                .map(cause -> fault(subject, "Too old: " + cause, "Upgrade gearmand there."))
                .orElseGet(() ->
                        ok(subject, "Up, with " + Words.count(server.workers().size(), "worker connection")));
    }

    private static Optional<Finding> knownFault(Fleet.Server server) {
        return Optional.of(server)
                .filter(Fleet.Server::isUp)
                .flatMap(up -> GearmanServer.versionWarning(up.version()))
                .map(cause -> note(
                        "job server " + server.link(),
                        "Known fault: " + cause,
                        "Use gearmand 1.1, or give each worker connection one function."));
    }

    private List<Finding> tasks(Summary summary) {
        List<Finding> found = new ArrayList<>(FunctionHealth.all(databases, summary, lateMillis));
        found.addAll(new SeriesHealth(databases, summary.survey(), lateMillis, now).all());

        Set<String> busy = summary.functions().stream()
                .map(Summary.Line::load)
                .filter(load -> load.waiting() + load.running() > 0)
                .map(Workload::function)
                .collect(toSet());
        unserved().forEach((function, jobs) -> {
            if (!busy.contains(function)) {
                queue(function, jobs).ifPresent(found::add);
            }
        });
        long failed = summary.total().failed();
        if (failed > 0) {
            found.add(note(
                    "tasks",
                    Words.count(failed, "failed task"),
                    "'gearsloth list --phase failed' shows why; retry or purge them."));
        }
        return found;
    }

    /** Finds the queues that have no worker, but for those of a role that is missing and so has its own fault. */
    private Map<String, Long> unserved() {
        Set<String> roles = new HashSet<>(List.of(
                Functions.SUBMIT,
                controller,
                Protocol.deliveries(controller),
                Protocol.handovers(controller),
                Functions.DONE));
        if (fleet.serving(Functions.SUBMIT).isEmpty()) {
            roles.addAll(List.of(Functions.STATUS, Functions.CANCEL, Functions.RESCHEDULE));
        }
        return fleet.up().stream()
                .flatMap(server -> server.functions().stream())
                .filter(status -> status.queued() > 0 && !roles.contains(status.function()))
                .filter(status -> !status.function().startsWith(StallNotice.PREFIX))
                .filter(status -> fleet.serving(status.function()).isEmpty())
                .collect(groupingBy(
                        FunctionStatus::function, TreeMap::new, Collectors.summingLong(FunctionStatus::queued)));
    }

    /** Other programs may share the job servers, so a queue that is not known to be ours is no fault. */
    private Optional<Finding> queue(String function, long jobs) {
        String detail = "No worker, and " + Words.count(jobs, "job") + " queued";
        if (function.equals(Protocol.REPORTS) || function.equals(Functions.UPDATE)) {
            // Without any ejector, its role has the fault.
            return fleet.serving(Functions.DONE).isEmpty()
                    ? Optional.empty()
                    : Optional.of(
                            fault("function " + function, detail, "Upgrade the ejectors to the controllers' release."));
        }
        for (String prefix : List.of(Protocol.deliveries(""), Protocol.handovers(""))) {
            if (function.startsWith(prefix)) {
                return Optional.of(
                        fault("controller " + function.substring(prefix.length()), detail, "Start that controller."));
            }
        }
        return Optional.of(note(
                "function " + function, detail, "If tasks name it as their \"controller\", start that controller."));
    }
}
