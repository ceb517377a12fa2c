package org.gearsloth.system.chaos;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.system.backend.Layout;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.Journal;
import org.gearsloth.system.mixed.Mix;
import org.gearsloth.system.mixed.RunFolder;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Client;
import org.gearsloth.system.mixed.app.Findings;
import org.gearsloth.system.mixed.app.Launchers;
import org.gearsloth.system.mixed.app.Workers;

/**
 * Puts a cluster under load and through a plan of faults, lets it recover, and checks the outcome. The load is so many
 * plain tasks, and beside them the traffic of the mixed run.
 *
 * @param latencyMillis the round trip between the daemons and their servers
 */
record FaultRun(Layout layout, long seed, int faults, int tasks, int latencyMillis) {
    /** A store that has not shrunk for this long is not going to. */
    private static final Duration STALL = Duration.ofSeconds(90);

    /** Prints the figures. A run that fails keeps its logs, and names their folder. */
    void check() throws Exception {
        try (RunFolder folder = new RunFolder("chaos-" + layout + "-" + seed)) {
            folder.conclude(toString(), run(folder));
        }
    }

    @Override
    public String toString() {
        return "make chaos DB=%s SEED=%d FAULTS=%d TASKS=%d LATENCY=%d"
                .formatted(layout, seed, faults, tasks, latencyMillis);
    }

    /** Returns the broken promises. */
    private List<String> run(RunFolder folder) throws Exception {
        long start = System.nanoTime();
        Path dir = folder.path();
        Journal journal = folder.own(new Journal(dir.resolve("faults.log")));
        Cluster cluster = new Cluster(layout, Duration.ofMillis(latencyMillis), folder);
        List<ServerAddress> clientRoutes = cluster.routes("client");
        Application app = folder.own(new Application(
                new Client(clientRoutes, journal),
                new Workers(cluster.routes("worker"), journal),
                new Launchers(dir, cluster.backend()),
                new Tables(cluster.backend())));
        cluster.add(new WorkerFleet(app.workers()));
        Traffic traffic = folder.own(new Traffic(clientRoutes, seed, journal));
        Load load = new Load(app.workers(), (double) Plan.length(faults) / Math.max(1, tasks));
        Mix mix = folder.own(new Mix(app));
        Plan plan = Plan.of(seed, faults, cluster.targets());

        mix.start(seed, true);
        CompletableFuture<Void> flow = CompletableFuture.runAsync(
                () -> traffic.flow(tasks, plan.length()), work -> new Thread(work, "load").start());
        Blame blame = new Blame(plan.carryOut(journal::note));
        flow.join();
        boolean served = traffic.isServed();
        traffic.close();
        mix.stop();
        load.catchUp();
        List<String> stored = mix.drain(STALL);

        Checker checker = new Checker(traffic.histories(load.runs()), blame, stored, cluster.mishaps(), served);
        Findings ofMix = mix.check(
                (call, until) -> blame.ofRun(History.Run.of(call), until).isPresent());
        System.out.printf(
                "%s took %d s%n  %s%n%s  Beside them:%n%s%s faults, %s%n",
                this,
                Duration.ofNanos(System.nanoTime() - start).toSeconds(),
                plan.faults().stream().collect(groupingBy(Fault::kind, TreeMap::new, counting())),
                checker.figures(),
                ofMix.figures(),
                faults,
                checker.summary());
        List<String> violations = Stream.concat(checker.violations().stream(), ofMix.violations().stream())
                .toList();
        if (!violations.isEmpty()) {
            Files.write(
                    dir.resolve("tasks.txt"),
                    checker.tasks().stream().map(History::toString).toList());
            Files.write(dir.resolve("stored.txt"), stored);
            mix.save(dir);
            cluster.backend().saveLogs(dir);
        }
        return violations;
    }
}
