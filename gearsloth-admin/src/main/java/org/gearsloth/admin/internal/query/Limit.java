package org.gearsloth.admin.internal.query;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.policy.Rate;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * One of a policy's limits, beside its use.
 *
 * @param name its name in a policy
 * @param used the places taken, in the fullest group if it is for groups; for a rate, the deliveries of the tasks that
 *     ended lately, or null without history
 * @param per a rate's unit, such as {@code /m}, or the empty text
 */
public record Limit(String name, long limit, @Nullable Long used, String per) {
    private static final int MAX_RECORDS = 100;
    private static final long SHORTEST_SPAN_MILLIS = 5000;

    static List<Limit> of(StoreLedger store, Workload load, Policy policy, long now) {
        String function = load.function();
        Map<String, Integer> sent = load.running() == 0
                ? Map.of()
                : store.read(snapshot -> snapshot.queues()
                        .map(queues -> queues.countSent(function))
                        .orElse(Map.of()));
        List<Limit> limits = new ArrayList<>();
        if (policy.limits().concurrency() > 0) {
            long all = sent.values().stream().mapToLong(count -> count).sum();
            limits.add(new Limit("concurrency", policy.limits().concurrency(), all, ""));
        }
        if (policy.limits().groupConcurrency() > 0) {
            long fullest = sent.entrySet().stream()
                    .filter(group -> !group.getKey().isEmpty())
                    .mapToLong(Map.Entry::getValue)
                    .max()
                    .orElse(0);
            limits.add(new Limit("group_concurrency", policy.limits().groupConcurrency(), fullest, ""));
        }
        TokenBucket bucket = policy.limits().rate();
        if (bucket != null) {
            Rate rate = bucket.rate();
            boolean recorded = policy.history() && store.keepsHistory();
            limits.add(
                    new Limit("rate", rate.count(), recorded ? pace(store, load, rate, now) : null, "/" + rate.unit()));
        }
        return limits;
    }

    /** Whether every place is taken. A rate has none. */
    public boolean full() {
        return per.isEmpty() && used != null && used >= limit;
    }

    public JsonBuilder json() {
        return new JsonBuilder()
                .put("name", name)
                .put("limit", limit)
                .putNumber("used", used)
                .put("per", per.isEmpty() ? null : per.substring(1));
    }

    /** Such as {@code concurrency 3 of 10} or {@code rate 97 of 100/m}. */
    @Override
    public String toString() {
        return name.replace('_', ' ') + " " + (used == null ? "" : used + " of ") + limit + per;
    }

    private static long pace(StoreLedger store, Workload load, Rate rate, long now) {
        long unit = new Rate(1, rate.unit()).intervalMicros() / 1000;
        long span = Math.max(unit, SHORTEST_SPAN_MILLIS);
        List<Ended> records = store.history(
                HistoryQuery.all()
                        .ofFunction(load.function())
                        .withOutcomes(Set.of(Ended.Outcome.SUCCEEDED, Ended.Outcome.FAILED))
                        .endedFrom(now - span),
                MAX_RECORDS);
        long covered = records.size() < MAX_RECORDS
                ? span
                : now - records.get(MAX_RECORDS - 1).finishedAt();
        long deliveries = records.stream().mapToLong(Ended::deliveries).sum();
        // A burst, scaled up, would pass for a pace that the limit does not allow.
        return Math.min(rate.count(), Math.round((double) deliveries * unit / Math.max(1, covered)));
    }
}
