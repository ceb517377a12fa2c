package org.gearsloth.admin.internal.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.beust.jcommander.Parameter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.query.Counts;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.FunctionNames;
import org.gearsloth.admin.internal.query.Groups;
import org.gearsloth.admin.internal.query.Limit;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Counts tasks, and shows each limit beside its use. */
final class StatsCommand implements Command {
    private static final int MAX_GROUPS = 20;

    @Parameter(names = "--function")
    @Nullable
    String function;

    @Override
    public String usage() {
        return """
                Usage: gearsloth stats [OPTION]...

                Count each function's tasks by phase. Show how long the oldest has waited and why, and each limit
                beside its use. A task counts as waiting until a worker has started it.

                Options:
                      --function NAME        only this function, with its groups that have the most waiting
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if (function != null) {
            FunctionNames.check(function);
        }
        Databases databases = session.databases();
        Summary all = Summary.take(databases, session.survey());
        Summary summary = function == null ? all : all.only(function);
        List<Groups.Line> groups = function == null
                ? List.of()
                : Groups.largest(databases, function, all.survey(), MAX_GROUPS).items();
        if (session.json) {
            JsonBuilder json = json(summary, Counts.take(databases, summary.at()));
            session.terminal.line(
                    (function == null ? json : json.putObjects("groups", groups, group -> group.json(all.at())))
                            .toString());
        } else {
            printFunctions(summary, session.terminal);
            printGroups(groups, all.at(), session.terminal);
        }
        return session.completeBut(summary.down());
    }

    private void printFunctions(Summary summary, Terminal terminal) {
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
        if (function == null) {
            table.add("(all)", all.scheduled(), all.waiting(), all.running(), all.retrying(), all.failed());
        }
        table.print(terminal);
        if (function != null && summary.functions().isEmpty()) {
            terminal.note("Nothing is known of " + function + ": it has no tasks, no policy and no recent history.");
        }
    }

    private static void printGroups(List<Groups.Line> groups, long now, Terminal terminal) {
        if (groups.isEmpty()) {
            return;
        }
        Table table = new Table(4, 1, 2).add("GROUP", "WAITING", "OLDEST", "REASON");
        for (Groups.Line group : groups) {
            table.add(
                    group.group().isEmpty() ? "(none)" : group.group(),
                    group.waiting(),
                    group.waiting() == 0 ? null : Words.age(group.oldestMillis(now)),
                    requireNonNullElse(
                            Phrases.hold(group.reason()),
                            Phrases.reason(group.reason().reason())));
        }
        terminal.line("");
        table.print(terminal);
        if (groups.size() == MAX_GROUPS) {
            terminal.note("These are the " + MAX_GROUPS
                    + " groups with the most waiting. 'gearsloth list --group' has any other.");
        }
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
        return new Counts(lines, counts.down())
                .json(lines, line -> requireNonNull(phases.get(line.function())).addTo(line.json(), summary.at()))
                .putObject("phases", Summary.phases(summary.total()));
    }
}
