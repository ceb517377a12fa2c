package org.gearsloth.engine.metrics;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Query;
import org.gearsloth.store.Tally;

/** Gauges of what the store holds. They have no value while it cannot be read. */
final class Backlog implements MultiCollector {
    private static final long WORKERS_FRESH_MILLIS = 3000;
    private static final Duration WORKERS_PATIENCE = Duration.ofMillis(500);

    private final WorkerDirectory directory;
    private final Reading<List<Tally>> stored;
    private final Reading<Standing> standing;

    Backlog(Ledger ledger, WorkerDirectory directory, Clock clock) {
        this.directory = directory;
        stored = new Reading<>(() -> ledger.tally(Query.all()));
        standing = new Reading<>(() -> Standing.read(ledger, clock.millis()));
    }

    @Override
    public MetricSnapshots collect() {
        long asked = Ticker.SYSTEM.millis();
        directory.refresh(WORKERS_FRESH_MILLIS / 3);
        List<MetricSnapshot> gauges = new ArrayList<>();
        stored.get().ifPresent(tallies -> gauges.add(states(tallies)));
        standing.get().ifPresent(found -> {
            gauges.addAll(totals(found));
            gauges.addAll(functions(found));
            if (knowsWorkers(asked)) {
                gauges.add(workers(found));
            }
        });
        return new MetricSnapshots(gauges);
    }

    private static MetricSnapshot states(List<Tally> tallies) {
        return gauge(
                "stored_tasks",
                "Tasks in the store.",
                Query.all().states().stream()
                        .map(state -> point(
                                tallies.stream()
                                        .filter(tally -> tally.state() == state)
                                        .mapToDouble(Tally::count)
                                        .sum(),
                                "state",
                                word(state))));
    }

    private static List<MetricSnapshot> totals(Standing found) {
        Workload all = found.unpaused();
        return List.of(
                gauge(
                        "overdue_tasks",
                        "The backlog: tasks that are due and not sent, except those of paused functions.",
                        Stream.of(point((double) all.waiting()))),
                gauge(
                        "oldest_overdue_seconds",
                        "How long the oldest task of the backlog has been due.",
                        Stream.of(point(all.oldestMillis(found.now()) / 1e3))));
    }

    private static List<MetricSnapshot> functions(Standing found) {
        List<Workload> loads = found.functions();
        return List.of(
                gauge(
                        "function_tasks",
                        "A function's stored tasks. Those that are waiting are its backlog.",
                        loads.stream().flatMap(Backlog::phases)),
                gauge(
                        "function_oldest_waiting_seconds",
                        "How long the oldest task of a function's backlog has been due.",
                        loads.stream()
                                .map(load -> point(load.oldestMillis(found.now()) / 1e3, "function", load.function()))),
                gauge(
                        "function_paused",
                        "Whether a function is paused.",
                        loads.stream().map(load -> point(load.paused() ? 1 : 0, "function", load.function()))),
                gauge(
                        "function_ended_last_hour",
                        "A function's tasks that ended in the last hour, from the history.",
                        loads.stream()
                                .flatMap(load -> Stream.of(Ended.Outcome.values())
                                        .map(outcome -> point(
                                                (double) found.ended(load.function(), outcome),
                                                "function",
                                                load.function(),
                                                "outcome",
                                                word(outcome))))));
    }

    private static Stream<GaugeDataPointSnapshot> phases(Workload load) {
        return Map.of(
                        "scheduled", load.scheduled(),
                        "waiting", load.waiting(),
                        "running", load.running(),
                        "retrying", load.retrying(),
                        "failed", load.failed())
                .entrySet()
                .stream()
                .map(phase ->
                        point(phase.getValue().doubleValue(), "function", load.function(), "phase", phase.getKey()));
    }

    private MetricSnapshot workers(Standing found) {
        return gauge(
                "function_workers",
                "The most workers that one job server has for a function.",
                found.functions().stream()
                        .map(Workload::function)
                        .filter(function -> !function.equals(Counters.OTHERS)
                                && !found.workflows().contains(function))
                        .map(function -> point(directory.workers(function), "function", function)));
    }

    /** Without a job server's word, a function must not seem to have lost its workers. */
    private boolean knowsWorkers(long asked) {
        Countdown patience = Countdown.of(WORKERS_PATIENCE);
        while (!directory.isListedSince(asked - WORKERS_FRESH_MILLIS) && !patience.isOver()) {
            LockSupport.parkNanos(WORKERS_PATIENCE.toNanos() / 100);
        }
        return !directory.responsive().isEmpty();
    }

    private static MetricSnapshot gauge(String name, String help, Stream<GaugeDataPointSnapshot> points) {
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name("gearsloth_" + name).help(help);
        points.forEach(gauge::dataPoint);
        return gauge.build();
    }

    private static GaugeDataPointSnapshot point(double value, String... labels) {
        return GaugeDataPointSnapshot.builder()
                .value(value)
                .labels(Labels.of(labels))
                .build();
    }

    private static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
