package org.gearsloth.admin.internal.command;

import java.util.List;
import org.gearsloth.admin.internal.Counts;

/** Counts tasks. */
final class StatsCommand implements Command {
    @Override
    public String usage() {
        return """
                Usage: gearsloth stats [OPTION]...

                Count tasks by function and state, and show which are late and which functions are paused.
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        long now = session.clock.millis();
        Counts counts = Counts.take(session.databases(), now);
        if (session.json) {
            session.terminal.line(counts.json(counts.functions()).toString());
            return session.completeBut(counts.down());
        }
        Table table = new Table(7, 1, 2, 3, 4)
                .add("FUNCTION", "SCHEDULED", "RUNNING", "DISABLED", "LATE", "PAUSED", "FIRST DUE");
        for (Counts.Line line : counts.functions()) {
            Long next = line.next();
            table.add(
                    line.function().isEmpty() ? "(unreadable)" : line.function(),
                    line.scheduled(),
                    line.running(),
                    line.disabled(),
                    line.late(),
                    line.paused() ? "yes" : "no",
                    next == null ? null : Times.describe(next, now));
        }
        table.add(
                        "(all)",
                        counts.total(Counts.Line::scheduled),
                        counts.total(Counts.Line::running),
                        counts.total(Counts.Line::disabled),
                        counts.total(Counts.Line::late))
                .print(session.terminal);
        return session.completeBut(counts.down());
    }
}
