package org.gearsloth.admin.internal.command;

import java.util.List;
import java.util.Locale;
import org.gearsloth.task.internal.JsonBuilder;

/** Prints what a {@link Checkup} finds. */
final class CheckCommand implements Command {
    @Override
    public String usage() {
        return """
                Usage: gearsloth check [OPTION]...

                Test the configuration, the database and each job server. Find the roles, and the functions with
                due tasks, that have no worker. Say what to do about each fault, and exit 1 if there is any.
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        List<Checkup.Finding> findings = new Checkup(session).run();
        Table table = new Table(3);
        for (Checkup.Finding finding : findings) {
            String status = finding.level().name().toLowerCase(Locale.ROOT);
            if (session.json) {
                session.terminal.element(new JsonBuilder()
                        .put("status", status)
                        .put("subject", finding.subject())
                        .put("detail", finding.detail())
                        .put("advice", finding.advice()));
                continue;
            }
            table.add(finding.level() == Checkup.Level.FAULT ? "FAULT" : status, finding.subject(), finding.detail());
            if (finding.advice() != null) {
                table.add("", "", "-> " + finding.advice());
            }
        }
        if (session.json) {
            session.terminal.endArray();
        }
        table.print(session.terminal);
        return findings.stream().anyMatch(finding -> finding.level() == Checkup.Level.FAULT) ? Exit.FAILED : Exit.OK;
    }
}
