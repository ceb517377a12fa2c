package org.gearsloth.admin.internal.query;

import static java.util.stream.Collectors.toMap;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.internal.GroupQueues.Ranking;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Lists the groups of a function that have tasks waiting. */
public final class Groups {
    /**
     * One group's backlog.
     *
     * @param group the empty text stands for the tasks without a group
     * @param since when the oldest of its waiting tasks fell due, or {@link Workload#NEVER}
     */
    public record Line(String group, long waiting, long since, Status.Wait reason) {
        public long oldestMillis(long now) {
            return since >= now ? 0 : now - since;
        }

        public JsonBuilder json(long now) {
            return new JsonBuilder()
                    .put("group", group.isEmpty() ? null : group)
                    .put("waiting", waiting)
                    .putSeconds("oldest_seconds", oldestMillis(now))
                    .put("reason", reason.reason().word())
                    .put("held_by", reason.heldBy())
                    .put("behind", reason.behind());
        }

        private Line plus(Line other) {
            return new Line(group, waiting + other.waiting, Math.min(since, other.since), reason);
        }
    }

    private static final Status.Wait PAUSED = new Status.Wait(Status.Reason.PAUSED, "pause", null);

    private Groups() {}

    /** The groups with the most waiting, the largest first. Paused groups with no task fill what room is left. */
    public static Databases.Gathered<Line> largest(Databases databases, String function, Workers workers, int limit) {
        Databases.Gathered<Line> found = databases.gather(store -> Stream.concat(
                        read(store, function, workers, Ranking.LARGEST, limit).stream(),
                        store.policies().pausedGroups(function).stream()
                                .map(group -> new Line(group, 0, Workload.NEVER, PAUSED)))
                .toList());
        return new Databases.Gathered<>(
                first(found.items(), Comparator.comparingLong(Line::waiting).reversed(), limit), found.down());
    }

    /** The groups that have waited longest, the oldest first. */
    public static List<Line> oldest(Databases databases, String function, Workers workers, int limit) {
        return first(
                databases
                        .gather(store -> read(store, function, workers, Ranking.OLDEST, limit))
                        .items(),
                Comparator.comparingLong(Line::since),
                limit);
    }

    private static List<Line> read(StoreLedger store, String function, Workers workers, Ranking ranking, int limit) {
        return store.listing().groups(function, workers, ranking, limit).stream()
                .map(group -> new Line(group.group(), group.waiting(), group.since(), group.reason()))
                .toList();
    }

    private static List<Line> first(List<Line> parts, Comparator<Line> order, int limit) {
        return parts.stream().collect(toMap(Line::group, line -> line, Line::plus)).values().stream()
                .sorted(order.thenComparing(Line::group))
                .limit(limit)
                .toList();
    }
}
