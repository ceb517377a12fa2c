package org.gearsloth.admin.internal.dashboard;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.admin.internal.query.Summary;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/** How many tasks ended in each way, step by step over the last hour and the last day. The last step is under way. */
final class Outcomes {
    private Outcomes() {}

    static JsonBuilder take(Databases databases, long now) {
        return new JsonBuilder()
                .putJson("hour", steps(databases, now, History.COUNT_STEP_MILLIS, 12))
                .putJson("day", steps(databases, now, Summary.HOUR_MILLIS, 24));
    }

    private static String steps(Databases databases, long now, long stepMillis, int whole) {
        long from = (now / stepMillis - whole) * stepMillis;
        Map<Long, Map<Ended.Outcome, Long>> steps = new TreeMap<>();
        for (long start = from; start <= now; start += stepMillis) {
            steps.put(start, new EnumMap<>(Ended.Outcome.class));
        }
        List<History.Count> counts = databases
                .gather(store -> store.read(snapshot -> snapshot.history()
                        .map(history -> history.counts(from, stepMillis))
                        .orElse(List.of())))
                .items();
        for (History.Count count : counts) {
            // Another host's clock may be ahead.
            Map<Ended.Outcome, Long> step = steps.get(count.start());
            if (step != null) {
                step.merge(count.outcome(), count.count(), Long::sum);
            }
        }
        return JsonArrays.of(steps.entrySet(), step -> {
            JsonBuilder json = new JsonBuilder().put("at", Dates.format(step.getKey()));
            for (Ended.Outcome outcome : Ended.Outcome.values()) {
                json.put(Phase.of(outcome).word(), step.getValue().getOrDefault(outcome, 0L));
            }
            return json;
        });
    }
}
