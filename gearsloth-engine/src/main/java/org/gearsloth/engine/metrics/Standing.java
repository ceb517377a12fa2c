package org.gearsloth.engine.metrics;

import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.StoreException;

/**
 * The store at one moment, with no more functions than may have a label.
 *
 * @param unpaused the sum of all functions that are not paused
 * @param functions those that most need looking at, and the rest as one
 * @param lastHour how their tasks ended
 * @param workflows the names under which only workflows are running, which need no worker
 */
record Standing(
        long now, Workload unpaused, List<Workload> functions, Map<Ending, Long> lastHour, Set<String> workflows) {
    private static final long HOUR_MILLIS = Duration.ofHours(1).toMillis();

    record Ending(String function, Ended.Outcome outcome) {}

    static Standing read(Ledger ledger, long now) {
        List<Workload> workloads = ledger.workloads();
        Standing found = of(
                workloads,
                ledger.stores().stream().flatMap(store -> ended(store, now)).toList(),
                now);
        Set<String> workflows = found.functions.stream()
                .filter(load -> load.running() > 0 && load.waiting() == 0)
                .map(Workload::function)
                .filter(function -> ledger.stores().stream().noneMatch(store -> hasDeliveries(store, function)))
                .collect(Collectors.toSet());
        return new Standing(now, found.unpaused, found.functions, found.lastHour, workflows);
    }

    private static boolean hasDeliveries(StoreLedger store, String function) {
        try {
            return store.outage().isEmpty() && store.listing().hasDeliveries(function);
        } catch (StoreException e) {
            return false;
        }
    }

    static Standing of(List<Workload> workloads, List<History.Count> ended, long now) {
        Set<String> lapsed = ended.stream()
                .filter(count -> count.outcome() == Ended.Outcome.EXPIRED)
                .map(History.Count::function)
                .collect(Collectors.toSet());
        List<Workload> all = Workload.sum(
                Stream.concat(workloads.stream(), ended.stream().map(count -> Workload.none(count.function()))));
        Set<String> named = all.stream()
                .sorted(Comparator.comparingLong(Workload::waitingSince)
                        .thenComparing(
                                load -> load.retrying() + load.failed() == 0 && !lapsed.contains(load.function()))
                        .thenComparing(load -> load.running() == 0))
                .limit(Counters.MAX_FUNCTIONS)
                .map(Workload::function)
                .collect(Collectors.toSet());
        Map<Ending, Long> lastHour = new HashMap<>();
        ended.forEach(count -> lastHour.merge(
                new Ending(named.contains(count.function()) ? count.function() : Counters.OTHERS, count.outcome()),
                count.count(),
                Long::sum));
        return new Standing(
                now,
                all.stream().filter(load -> !load.paused()).reduce(Workload.none(""), Workload::plus),
                Workload.sum(all.stream().map(load -> named.contains(load.function()) ? load : amongOthers(load))),
                lastHour,
                Set.of());
    }

    long ended(String function, Ended.Outcome outcome) {
        return lastHour.getOrDefault(new Ending(function, outcome), 0L);
    }

    /** One that is paused must neither silence the alerts for the rest, nor set them off. */
    private static Workload amongOthers(Workload load) {
        return new Workload(
                Counters.OTHERS,
                load.scheduled(),
                load.waiting(),
                load.running(),
                load.retrying(),
                load.failed(),
                load.paused() ? Workload.NEVER : load.waitingSince(),
                load.nextDue(),
                false);
    }

    /** As with the workloads, a composite's member that is down is left out. */
    private static Stream<History.Count> ended(StoreLedger store, long now) {
        try {
            return store
                    .read(snapshot -> snapshot.history()
                            .map(history -> history.counts(now - HOUR_MILLIS, 2 * HOUR_MILLIS))
                            .orElse(List.of()))
                    .stream();
        } catch (StoreException e) {
            return Stream.empty();
        }
    }
}
