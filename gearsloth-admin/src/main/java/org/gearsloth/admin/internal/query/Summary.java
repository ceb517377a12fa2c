package org.gearsloth.admin.internal.query;

import java.util.ArrayList;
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
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Status.Reason;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.History;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * How each function is doing. A task that is only queued in a job server counts as waiting. Taking a summary reads the
 * whole index.
 *
 * @param functions by name: those with tasks, a pause, a policy, or a task that ended in the last hour
 * @param down the databases whose tasks are missing
 */
public record Summary(DeliverySurvey survey, List<Line> functions, List<String> down) {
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
            return json.putObject("phases", phases(load))
                    .putSeconds("oldest_seconds", load.oldestMillis(now))
                    .put("reason", reason == null ? null : reason.word())
                    .putNumber("workers", workers.isPresent() ? workers.getAsLong() : null)
                    .putObject("last_hour", hour)
                    .putNumber("failure_rate", failures.isPresent() ? failures.getAsDouble() : null)
                    .putObjects("limits", limits, Limit::json)
                    .putValue("policy", Declared.settings(policy));
        }
    }

    private record Share(Collection<Workload> loads, FunctionPolicies policies, List<History.Count> counts) {}

    public static Summary take(Databases databases, DeliverySurvey survey) {
        long now = survey.at();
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
        List<Line> lines = new ArrayList<>();
        for (Workload stored :
                Workload.sum(Stream.concat(shares.items().stream().flatMap(share -> share.loads.stream()), idle))) {
            String function = stored.function();
            Policy policy = policies.of(function);
            // Only a single database keeps limits.
            List<Limit> limits =
                    policy.hasLimits() ? Limit.of(databases.ledger().stores().get(0), stored, policy, now) : List.of();
            List<Long> queued = survey.queuedSince(function);
            Workload load = stored.withUnstarted(queued.size(), queued.stream().reduce(Workload.NEVER, Math::min));
            lines.add(new Line(
                    load,
                    policy,
                    limits,
                    survey.fleet().workersOf(function),
                    ended.getOrDefault(function, Map.of()),
                    load.waiting() == 0 ? null : reason(load, policies, limits, survey)));
        }
        return new Summary(survey, lines, shares.down());
    }

    public long at() {
        return survey.at();
    }

    public Summary only(String function) {
        return new Summary(
                survey,
                functions.stream()
                        .filter(line -> line.function().equals(function))
                        .toList(),
                down);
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

    private static Reason reason(Workload load, FunctionPolicies policies, List<Limit> limits, DeliverySurvey survey) {
        String function = load.function();
        Workers.Supply supply = survey.supply(function);
        if (load.paused()) {
            return Reason.PAUSED;
        } else if (supply == Workers.Supply.NONE) {
            return Reason.NO_WORKER;
        } else if (supply == Workers.Supply.CUT_OFF) {
            return Reason.OUTAGE;
        }
        boolean idle = survey.fleet().running(function) == 0;
        if (supply == Workers.Supply.BUSY) {
            boolean waitsInStore = load.waiting() > survey.queuedSince(function).size();
            return waitsInStore && !idle && limits.stream().anyMatch(Limit::full) ? Reason.LIMIT : Reason.BACKLOG;
        }
        Limits own = policies.of(function).limits();
        if (limits.stream().anyMatch(Limit::full) || own.rate() != null || own.groupRate() != null || own.ordered()) {
            return Reason.LIMIT;
        } else if (!policies.pausedGroups(function).isEmpty()) {
            return Reason.PAUSED;
        }
        // A runner that is well does not leave a backlog lying while the workers have nothing.
        boolean unsent =
                idle && load.running() == 0 && load.oldestMillis(survey.at()) > DeliverySurvey.RUNNER_PATIENCE_MILLIS;
        return unsent ? Reason.OUTAGE : Reason.BACKLOG;
    }
}
