package org.gearsloth.admin.internal.check;

import static java.util.stream.Collectors.joining;
import static org.gearsloth.admin.internal.check.Finding.fault;
import static org.gearsloth.admin.internal.check.Finding.ok;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.task.internal.Functions;
import org.jspecify.annotations.Nullable;

/** Tells which roles are missing. One daemon usually has them all, so they make one fault together. */
record RoleHealth(Fleet fleet, String controller, long lateMillis) {
    private record Role(String name, boolean missing, String detail) {}

    /** Without a summary, nothing is known of the runner. */
    List<Finding> all(@Nullable Summary summary) {
        List<Role> serving =
                List.of(serving("injector", Functions.SUBMIT), controllerRole(), serving("ejector", Functions.DONE));
        if (serving.stream().allMatch(Role::missing)) {
            return List.of(fault(
                    "gearslothd",
                    "No daemon serves "
                            + (fleet.serving(Functions.DONE).isEmpty() ? "any job server" : lacking(Functions.DONE))
                            + (summary == null || summary.total().waiting() == 0
                                    ? ""
                                    : ", with " + Words.count(summary.total().waiting(), "task") + " waiting"),
                    "Start 'gearslothd', with every job server in its \"servers\". If it runs, read its log."));
        }
        List<Role> roles = new ArrayList<>(serving);
        if (summary != null) {
            roles.add(1, runner(summary));
        }
        List<Finding> findings = new ArrayList<>();
        roles.stream().filter(role -> !role.missing).forEach(role -> findings.add(ok(role.name, role.detail)));
        List<Role> missing = roles.stream().filter(Role::missing).toList();
        if (!missing.isEmpty()) {
            findings.add(
                    fault(
                            missing.stream().map(Role::name).collect(joining(", ")),
                            missing.stream().map(Role::detail).collect(joining(". ")),
                            "Start 'gearslothd -"
                                    + missing.stream()
                                            .map(role -> role.name.substring(0, 1))
                                            .collect(joining())
                                    + "' on this database, with every job server in its \"servers\". If it runs, read its log."));
        }
        return findings;
    }

    /** A controller of release 1.1 serves the same function as a new one, but is sent nothing. */
    private Role controllerRole() {
        String deliveries = Protocol.deliveries(controller);
        return fleet.serving(deliveries).isEmpty()
                        && !fleet.serving(Protocol.previous(deliveries)).isEmpty()
                ? new Role("controller", true, "Only a controller of release 1.1 is running")
                : serving("controller", controller);
    }

    /** A role must be on every server, since a job waits on the server that it was sent to. */
    private Role serving(String name, String function) {
        String lacking = lacking(function);
        return new Role(
                name,
                !lacking.isEmpty(),
                lacking.isEmpty() ? "Serves " + function : "No worker for " + function + " on " + lacking);
    }

    private String lacking(String function) {
        return fleet.up().stream()
                .filter(server -> server.workersOf(function) == 0)
                .map(server -> server.link().toString())
                .collect(joining(", "));
    }

    /** A runner is no worker, so only the tasks that it leaves lying give it away. */
    private Role runner(Summary summary) {
        long since = summary.survey().isOutage()
                ? summary.survey().overdueSince()
                : summary.functions().stream()
                        .filter(line -> line.reason() == Status.Reason.OUTAGE
                                && line.load().oldestMillis(summary.at()) >= lateMillis)
                        .mapToLong(line -> line.load().waitingSince())
                        .reduce(Workload.NEVER, Math::min);
        return since == Workload.NEVER
                ? new Role("runner", false, "No task is overdue")
                : new Role(
                        "runner",
                        true,
                        "A task that fell due " + Words.age(summary.at() - since) + " ago has not been sent");
    }
}
