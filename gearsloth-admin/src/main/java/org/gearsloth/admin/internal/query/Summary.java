package org.gearsloth.admin.internal.query;

import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Status.Reason;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.History;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * How each function is doing. Taking one reads the whole index.
 *
 * @param functions by name: those with tasks, a pause, a policy, or a task that ended in the last hour
 * @param down the databases whose tasks are missing
 */
public record Summary(long at, List<Line> functions, List<String> down) {
    public static final long HOUR_MILLIS = 3_600_000;

    /**
     * One function.
     *
     * @param workers empty if no job server is up
     * @param lastHour how many of its tasks ended in each way, in the last hour and up to five minutes more
     * @param reason why its backlog waits, if it has one
     */
    public record Line(
            Workload load,
            Policy policy,
            List<Limit> limits,
            OptionalLong workers,
            Map<Outcome, Long> lastHour,
            @Nullable Reason reason) {
        public String function() {
            return load.function();
        }

        public long ended(Outcome outcome) {
            return lastHour.getOrDefault(outcome, 0L);
        }

        /** Among the tasks that are retrying, or succeeded or failed in the last hour, the share that did not succeed. */
        public OptionalDouble failureRate() {
            long bad = load.retrying() + ended(Outcome.FAILED);
            long all = bad + ended(Outcome.SUCCEEDED);
            return all == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) bad / all);
        }

        /** Adds all but the function's name and its pause to some JSON. */
        public JsonBuilder addTo(JsonBuilder json, long now) {
            JsonBuilder hour = new JsonBuilder();
            Stream.of(Outcome.values())
                    .forEach(outcome -> hour.put(Phase.of(outcome).word(), ended(outcome)));
            OptionalDouble failures = failureRate();
            return json.putJson("phases", phases(load).toString())
                    .putSeconds("oldest_seconds", load.oldestMillis(now))
                    .put("reason", reason == null ? null : reason.word())
                    .putJson("workers", workers.isPresent() ? Long.toString(workers.getAsLong()) : "null")
                    .putJson("last_hour", hour.toString())
                    .putJson("failure_rate", failures.isPresent() ? Double.toString(failures.getAsDouble()) : "null")
                    .putJson("limits", JsonArrays.of(limits, Limit::json))
                    .putJson("policy", Declared.settings(policy).text());
        }
    }

    private record Share(Collection<Workload> loads, FunctionPolicies policies, List<History.Count> counts) {}

    public static Summary take(Databases databases, Fleet fleet, long now) {
        Databases.Gathered<Share> shares = databases.gather(store -> List.of(share(store, now)));
        // Each member of a composite has them all.
        FunctionPolicies policies = shares.items().get(0).policies;
        Map<String, Map<Outcome, Long>> ended = new HashMap<>();
        for (Share share : shares.items()) {

            share.counts.forEach(count -> ended.computeIfAbsent(count.function(), name -> new EnumMap<>(Outcome.class))
                    .merge(count.outcome(), count.count(), Long::sum));
        }
        Stream<Workload> idle = Stream.concat(
                        policies.stored().keySet().stream().filter(name -> !name.equals(FunctionPolicies.DEFAULT)),
                        ended.keySet().stream())
                .map(Workload::none);
        List<Line> lines =
                Workload.sum(Stream.concat(shares.items().stream().flatMap(share -> share.loads.stream()), idle))
                        .stream()
                        .map(load -> {
                            Policy policy = policies.of(load.function());
                            // Only a single database keeps limits.
                            List<Limit> limits = policy.hasLimits()
                                    ? Limit.of(databases.ledger().stores().get(0), load, policy, now)
                                    : List.of();
                            return new Line(
                                    load,
                                    policy,
                                    limits,
                                    fleet.workersOf(load.function()),
                                    ended.getOrDefault(load.function(), Map.of()),
                                    load.waiting() == 0 ? null : reason(load, policy, limits, fleet));
                        })
                        .toList();
        return new Summary(now, lines, shares.down());
    }

    /** All functions' tasks together. */
    public Workload total() {
        return functions.stream().map(Line::load).reduce(Workload.none(""), Workload::plus);
    }

    public static JsonBuilder phases(Workload load) {
        return new JsonBuilder()
                .put("scheduled", load.scheduled())
                .put("waiting", load.waiting())
                .put("running", load.running())
                .put("retrying", load.retrying())
                .put("failed", load.failed());
    }

    private static Share share(StoreLedger store, long now) {
        return new Share(
                store.workloads(),
                store.policies(),
                store.read(snapshot -> snapshot.history()
                        .map(history -> history.counts(now - HOUR_MILLIS, 2 * HOUR_MILLIS))
                        .orElse(List.of())));
    }

    private static Reason reason(Workload load, Policy policy, List<Limit> limits, Workers workers) {
        if (load.paused()) {
            return Reason.PAUSED;
        }
        Workers.Supply supply = workers.supply(load.function());
        if (supply == Workers.Supply.NONE) {
            return Reason.NO_WORKER;
        }
        boolean limited = limits.stream().anyMatch(Limit::full)
                || (policy.limits().rate() != null && supply == Workers.Supply.FREE);
        return limited ? Reason.LIMIT : Reason.BACKLOG;
    }
}
