package org.gearsloth.admin.internal.command;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Counts;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.admin.internal.query.Limit;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Counts tasks, and shows each limit beside its use. */
final class StatsCommand implements Command {
    @Override
    public String usage() {
        return """
                Usage: gearsloth stats [OPTION]...

                Count each function's tasks by phase. Show how long the oldest has waited and why, and each limit
                beside its use.
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        Databases databases = session.databases();
        Fleet fleet = session.fleet();
        Summary summary = Summary.take(databases, fleet, session.clock.millis());
        if (session.json) {
            session.terminal.line(
                    json(summary, Counts.take(databases, summary.at())).toString());
            return session.completeBut(summary.down());
        }
        Table table = new Table(10, 1, 2, 3, 4, 5, 6, 7)
                .add(
                        "FUNCTION",
                        "SCHEDULED",
                        "WAITING",
                        "RUNNING",
                        "RETRYING",
                        "FAILED",
                        "WORKERS",
                        "OLDEST",
                        "REASON",
                        "LIMITS");
        for (Summary.Line line : summary.functions()) {
            Workload load = line.load();
            table.add(
                    Phrases.function(line.function()),
                    load.scheduled(),
                    load.waiting(),
                    load.running(),
                    load.retrying(),
                    load.failed(),
                    line.workers().isPresent() ? line.workers().getAsLong() : null,
                    load.waiting() == 0 ? null : Words.age(load.oldestMillis(summary.at())),
                    reason(load.paused() ? Status.Reason.PAUSED : line.reason()),
                    line.limits().isEmpty()
                            ? null
                            : line.limits().stream().map(Limit::toString).collect(joining(", ")));
        }
        Workload all = summary.total();
        table.add("(all)", all.scheduled(), all.waiting(), all.running(), all.retrying(), all.failed())
                .print(session.terminal);
        return session.completeBut(summary.down());
    }

    private static @Nullable String reason(Status.@Nullable Reason reason) {
        return reason == null ? null : Phrases.reason(reason);
    }

    /** The counts by state, which scripts rely on, with the rest beside them. */
    private static JsonBuilder json(Summary summary, Counts counts) {
        Map<String, Counts.Line> states = new HashMap<>();
        counts.functions().forEach(line -> states.put(line.function(), line));
        Map<String, Summary.Line> phases = new HashMap<>();
        summary.functions().forEach(line -> phases.put(line.function(), line));
        List<Counts.Line> lines = summary.functions().stream()
                .map(line -> states.getOrDefault(
                        line.function(),
                        new Counts.Line(
                                line.function(), 0, 0, 0, 0, null, line.load().paused())))
                .toList();
        return counts.json(
                        lines,
                        line -> requireNonNull(phases.get(line.function())).addTo(line.json(), summary.at()))
                .putJson("phases", Summary.phases(summary.total()).toString());
    }
}
