package org.gearsloth.engine.metrics;

import static java.util.Objects.requireNonNull;

import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Stalls;
import org.gearsloth.gearman.JobServer;

/** Which of a process's job servers and databases are in reach. */
final class Health {
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final List<JobServer> servers;
    private final List<StoreLedger> stores;
    private final Stalls stalls;
    private final Map<StoreLedger, CompletableFuture<Void>> checks = new HashMap<>();

    Health(List<JobServer> servers, List<StoreLedger> stores, Stalls stalls) {
        this.stalls = stalls;
        this.servers = servers;
        this.stores = stores;
    }

    /** Why the process cannot work, if it cannot. One job server and one database are enough. */
    List<String> faults() {
        List<String> faults = new ArrayList<>();
        if (servers.stream().noneMatch(JobServer::isConnected)) {
            servers.forEach(server -> faults.add("No connection to the job server " + server.address()));
        }
        faults.addAll(databaseFaults());
        stalled().forEach(stall -> faults.add(stall.toString()));
        return faults;
    }

    /** A loop that only waits for its database is left out, since {@link #outages} covers that. */
    private List<Stalls.Stall> stalled() {
        return stalls.review().stream().filter(stall -> !stall.isOutage()).toList();
    }

    List<String> databaseFaults() {
        Map<StoreLedger, String> outages = outages();
        return outages.size() < stores.size()
                ? List.of()
                : outages.values().stream()
                        .map(outage -> "No database. " + outage)
                        .toList();
    }

    void register(PrometheusRegistry registry) {
        GaugeWithCallback.builder()
                .name("gearsloth_stalled_loops")
                .help("How many of this process's loops keep failing. The log and /healthz give the cause.")
                .callback(gauge -> gauge.call(stalled().size()))
                .register(registry);
        GaugeWithCallback.builder()
                .name("gearsloth_job_server_up")
                .help("Whether this process is connected to a job server.")
                .labelNames("server")
                .callback(gauge -> servers.forEach(server -> gauge.call(
                        server.isConnected() ? 1 : 0, server.address().toString())))
                .register(registry);
        GaugeWithCallback.builder()
                .name("gearsloth_database_up")
                .help("Whether this process can use a database.")
                .labelNames("database")
                .callback(gauge -> {
                    Map<StoreLedger, String> outages = outages();
                    stores.forEach(store -> gauge.call(outages.containsKey(store) ? 0 : 1, store.name()));
                })
                .register(registry);
    }

    /** An idle role would not notice an outage, so each database is asked. */
    private synchronized Map<StoreLedger, String> outages() {
        for (StoreLedger store : stores) {
            checks.compute(
                    store,
                    (same, check) -> check != null && !check.isDone()
                            ? check
                            : CompletableFuture.runAsync(store::check, work -> new Thread(work, "health").start()));
        }
        checks.values().forEach(Countdown.of(PATIENCE)::await);
        Map<StoreLedger, String> outages = new LinkedHashMap<>();
        checks.forEach((store, check) -> check.handle((passed, failure) -> failure == null
                        // A locked or full database passes the check, which only reads.
                        ? store.outage()
                        : Optional.of(String.valueOf(
                                requireNonNull(failure.getCause()).getMessage())))
                .getNow(Optional.of(store.name() + " gave no answer in " + PATIENCE.toSeconds() + " s"))
                .ifPresent(outage -> outages.put(store, outage)));
        return outages;
    }
}
