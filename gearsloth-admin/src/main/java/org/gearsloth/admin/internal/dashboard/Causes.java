package org.gearsloth.admin.internal.dashboard;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.admin.internal.query.Cause;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.admin.internal.query.Page;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** Counts the tasks that are retrying or have failed by function and {@link Cause}. It reads every one of them. */
final class Causes {
    /** Errors whose particulars are not recognized make a cause each. Past so many, the rarer half is dropped. */
    private static final int MAX_KEPT = 20_000;

    private record Kind(String function, Cause cause) {}

    private record Tally(Kind kind, long tasks, String latestId, long latestAt) {
        Tally plus(Tally other) {
            Tally latest = other.latestAt > latestAt ? other : this;
            return new Tally(kind, tasks + other.tasks, latest.latestId, latest.latestAt);
        }

        JsonBuilder json() {
            return new JsonBuilder()
                    .put("func_name", kind.function)
                    .put("cause", kind.cause.text())
                    .put("count", tasks)
                    .put("id", latestId)
                    .put("at", Dates.format(latestAt));
        }
    }

    private static final Comparator<Tally> MOST_FIRST = Comparator.comparingLong(Tally::tasks)
            .reversed()
            .thenComparing(tally -> tally.kind.cause.text())
            .thenComparing(tally -> tally.kind.function);

    private final Map<Kind, Tally> tallies = new HashMap<>();
    private long total;

    private Causes() {}

    /** The answer lists the most common causes, and says how many tasks have another. */
    static JsonBuilder take(Databases databases, long now) {
        Causes causes = new Causes();
        List<String> down = databases
                .gather(store -> {
                    Page.forEach(store, Filter.ANY.inPhases(Filter.FAILING), now, task -> causes.add(task, now));
                    return List.of();
                })
                .down();
        List<Tally> listed = causes.mostCommon(Overview.MAX_LINES);
        return new JsonBuilder()
                .put("at", Dates.format(now))
                .putJson("causes", JsonArrays.of(listed, Tally::json))
                .put(
                        "others",
                        causes.total - listed.stream().mapToLong(Tally::tasks).sum())
                .putTexts("down", down);
    }

    private void add(StoredTask task, long now) {
        Kind kind = new Kind(task.function(), Cause.of(task.attempts().lastError()));
        tallies.merge(
                kind, new Tally(kind, 1, task.id(), Status.Live.of(task, now).failedAt()), Tally::plus);
        total++;
        if (tallies.size() > MAX_KEPT) {
            List<Tally> kept = mostCommon(MAX_KEPT / 2);
            tallies.clear();
            kept.forEach(tally -> tallies.put(tally.kind, tally));
        }
    }

    private List<Tally> mostCommon(int limit) {
        return tallies.values().stream().sorted(MOST_FIRST).limit(limit).toList();
    }
}
