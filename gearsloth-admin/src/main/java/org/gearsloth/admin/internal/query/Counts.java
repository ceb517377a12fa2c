package org.gearsloth.admin.internal.query;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/**
 * How many tasks each function has in each of the states that release 1.0 knew, which scripts still read. Counting reads
 * the whole index.
 *
 * @param functions by name
 * @param down the databases whose tasks are missing
 */
public record Counts(List<Line> functions, List<String> down) {
    /** A task that is due for less than this is on its way, not late. */
    public static final long GRACE_MILLIS = 1000;

    /**
     * One function's tasks.
     *
     * @param late how many of the scheduled and running ones should have been sent by now
     * @param next when the first is, or was, to be sent
     */
    public record Line(
            String function,
            long scheduled,
            long running,
            long disabled,
            long late,
            @Nullable Long next,
            boolean paused) {
        public JsonBuilder json() {
            return new JsonBuilder()
                    .put("func_name", function)
                    .put("scheduled", scheduled)
                    .put("running", running)
                    .put("disabled", disabled)
                    .put("late", late)
                    .put("at", next == null ? null : Dates.format(next))
                    .put("paused", paused);
        }
    }

    public static Counts take(Databases databases, long now) {
        Databases.Gathered<String> paused = databases.gather(StoreLedger::paused);
        Databases.Gathered<Tally> late =
                databases.gather(store -> store.listing().unsent(now - GRACE_MILLIS));
        Databases.Gathered<Tally> all = databases.gather(store -> store.tally(Query.all()));
        Map<String, List<Tally>> lateOnes = byFunction(late.items());
        Map<String, List<Tally>> functions = byFunction(all.items());
        paused.items().forEach(function -> functions.putIfAbsent(function, List.of()));
        List<Line> lines = new ArrayList<>();
        functions.forEach((function, tallies) -> lines.add(new Line(
                function,
                count(tallies, State.SCHEDULED),
                count(tallies, State.RUNNING),
                count(tallies, State.DISABLED),
                lateOnes.getOrDefault(function, List.of()).stream()
                        .mapToLong(Tally::count)
                        .sum(),
                tallies.stream()
                        .filter(tally -> tally.state().isLive())
                        .map(Tally::earliestDue)
                        .min(Comparator.naturalOrder())
                        .orElse(null),
                paused.items().contains(function))));
        return new Counts(
                lines,
                Stream.of(paused, late, all)
                        .flatMap(part -> part.down().stream())
                        .distinct()
                        .toList());
    }

    public long total(ToLongFunction<Line> column) {
        return functions.stream().mapToLong(column).sum();
    }

    /** The totals, and the lines of some functions. */
    public JsonBuilder json(List<Line> lines) {
        return json(lines, Line::json);
    }

    public JsonBuilder json(List<Line> lines, Function<Line, JsonBuilder> json) {
        return new JsonBuilder()
                .put("scheduled", total(Line::scheduled))
                .put("running", total(Line::running))
                .put("disabled", total(Line::disabled))
                .put("late", total(Line::late))
                .putObjects("functions", lines, json)
                .putTexts("down", down);
    }

    private static Map<String, List<Tally>> byFunction(List<Tally> tallies) {
        return tallies.stream().collect(Collectors.groupingBy(Tally::function, TreeMap::new, Collectors.toList()));
    }

    private static long count(List<Tally> tallies, State state) {
        return tallies.stream()
                .filter(tally -> tally.state() == state)
                .mapToLong(Tally::count)
                .sum();
    }
}
