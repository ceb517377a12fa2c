package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.gearsloth.admin.internal.check.Diagnosis;
import org.gearsloth.admin.internal.check.Finding;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.config.ConfigException;
import org.gearsloth.engine.controller.Controllers;
import org.jspecify.annotations.Nullable;

/** Prints what a {@link Diagnosis} finds. */
final class CheckCommand implements Command {
    @Parameter(names = "--late")
    @Nullable
    String late;

    @Override
    public String usage() {
        return """
                Usage: gearsloth check [OPTION]...

                Test the configuration, the database, each job server and each role. Find the functions that have no
                worker, are behind or always fail, the ordered groups that are stuck, the workflows that have failed,
                and the series whose last run was missed or failed. Say what to do about each fault, and exit 1 if there
                is any.

                Options:
                      --late DURATION        how long a task may wait before that is a fault; the default is 5m
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        List<Finding> findings = examine(session);
        Table table = new Table(3);
        for (Finding finding : findings) {
            if (session.json) {
                session.terminal.element(finding.json());
                continue;
            }
            String level = finding.level().name();
            table.add(
                    finding.level() == Finding.Level.FAULT ? level : level.toLowerCase(Locale.ROOT),
                    finding.subject(),
                    finding.detail());
            if (finding.advice() != null) {
                table.add("", "", "-> " + finding.advice());
            }
        }
        if (session.json) {
            session.terminal.endArray();
        }
        table.print(session.terminal);
        return findings.stream().anyMatch(finding -> finding.level() == Finding.Level.FAULT) ? Exit.FAILED : Exit.OK;
    }

    private List<Finding> examine(Session session) {
        long lateMillis = late == null ? Diagnosis.LATE_MILLIS : Times.duration("--late", late);
        String controller;
        Databases databases;
        try {
            controller = Controllers.defaultFunction(session.config());
            databases = session.databases();
        } catch (ConfigException e) {
            return List.of(Finding.fault("configuration", e.getMessage(), "Correct it, and check again."));
        }
        List<Finding> findings = new ArrayList<>();
        findings.add(Finding.ok(
                "configuration",
                session.flags.findFile().map(file -> "Read " + file).orElse("No file; flags and defaults apply")));
        Fleet fleet = session.fleet();
        findings.addAll(new Diagnosis(databases, fleet, controller, lateMillis, session.clock.millis()).run(null));
        return findings;
    }
}
