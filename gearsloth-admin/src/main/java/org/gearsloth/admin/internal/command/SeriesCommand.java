package org.gearsloth.admin.internal.command;

import static java.util.stream.Collectors.joining;

import com.beust.jcommander.Parameter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.Series;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Lists the recurring tasks. */
final class SeriesCommand implements Command {
    private static final int PAGE_ROWS = 500;

    @Parameter(names = "--function")
    @Nullable
    String function;

    @Parameter(names = "--statuses")
    boolean statuses;

    @Override
    public String usage() {
        return """
                Usage: gearsloth series [OPTION]...

                List the recurring tasks, with their next and last runs. --json prints them as 'gearsloth apply' takes
                them.

                Options:
                      --function NAME        only this function's series
                      --statuses             print a JSON array of their statuses
                """;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        Workers workers = session.json && !statuses ? Workers.UNKNOWN : session.workers();
        Set<String> down = new LinkedHashSet<>();
        List<Series> all = new ArrayList<>();
        for (String after = ""; after != null; ) {
            Databases.Gathered<Series> page = Series.page(session.databases(), workers, after, PAGE_ROWS);
            page.items().stream()
                    .filter(series -> function == null
                            || function.equals(series.status().task().function()))
                    .forEach(all::add);
            down.addAll(page.down());
            after = page.items().size() < PAGE_ROWS
                    ? null
                    : page.items().get(PAGE_ROWS - 1).id();
        }
        all.sort(Comparator.comparing(Series::name));
        if (statuses) {
            all.forEach(series -> session.terminal.element(series.status().toJson()));
            session.terminal.endArray();
        } else if (session.json) {
            printFile(all, session);
        } else if (all.isEmpty()) {
            session.terminal.note("No series.");
        } else {
            printTable(all, session);
        }
        return session.completeBut(down);
    }

    private static void printFile(List<Series> all, Session session) {
        Map<String, Json> schedules = new LinkedHashMap<>();
        for (Series series : all) {
            TaskFields task = series.task();
            if (task == null || series.status().task().key() == null) {
                // Under any name, apply would make a second series beside it.
                session.terminal.note("Series " + series.id() + " is left out: it "
                        + (task == null ? "cannot be read." : "has no key to be its name."));
            } else {
                schedules.put(series.name(), Declared.schedule(task));
            }
        }
        DeploymentFile.print(DeploymentFile.SCHEDULES, schedules, session.terminal);
    }

    private static void printTable(List<Series> all, Session session) {
        long now = session.clock.millis();
        Table table = new Table(6).add("KEY OR ID", "FUNCTION", "REPEATS", "NEXT RUN", "UNDER WAY", "LAST RUN");
        for (Series series : all) {
            Status.Live status = series.status();
            Status.Past last = status.last();
            table.add(
                    series.name(),
                    status.task().function(),
                    series.recurrence(),
                    status.phase() == Phase.SCHEDULED
                            ? Times.describe(status.at(), now)
                            : Times.describe(Phrases.time(status), now) + ", " + Phrases.phase(status),
                    series.open().isEmpty()
                            ? null
                            : series.open().stream().map(Phrases::phase).collect(joining(", ")),
                    last == null
                            ? null
                            : Endings.word(last) + " "
                                    + Times.describe(last.ended().finishedAt(), now));
        }
        table.print(session.terminal);
    }
}
