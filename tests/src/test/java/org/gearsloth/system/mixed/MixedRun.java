package org.gearsloth.system.mixed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.system.Site;
import org.gearsloth.system.backend.Backend;
import org.gearsloth.system.backend.Layout;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Client;
import org.gearsloth.system.mixed.app.Faults;
import org.gearsloth.system.mixed.app.Findings;
import org.gearsloth.system.mixed.app.Launchers;
import org.gearsloth.system.mixed.app.Workers;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.ControlledServer;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.LatencyProxy;

/**
 * Puts three daemons under the whole mix with no fault, and checks the outcome. On a cluster each has its own node.
 *
 * @param latencyMillis the round trip between the daemons and their servers
 * @param alone whether it has the machine to itself, without which a long wait for a lock says nothing about Gearsloth
 */
record MixedRun(Layout layout, long seed, int seconds, int latencyMillis, boolean alone) {
    private static final Pattern LOCK_WAIT = Pattern.compile("SQLITE_BUSY|lock timeout|Lock wait timeout");
    private static final int DAEMONS = 3;
    private static final Duration STALL = Duration.ofSeconds(30);

    /** Prints the figures. A run that fails keeps its logs, and names their folder. */
    void check() throws Exception {
        try (RunFolder folder = new RunFolder("mixed-" + layout + "-" + seed)) {
            long start = System.nanoTime();
            Findings findings = run(folder);
            System.out.printf(
                    "%s took %d s%n%s",
                    this, Duration.ofNanos(System.nanoTime() - start).toSeconds(), findings.figures());
            folder.conclude(toString(), findings.violations());
        }
    }

    @Override
    public String toString() {
        return "make mixed DB=%s SEED=%d LENGTH=%d LATENCY=%d".formatted(layout, seed, seconds, latencyMillis);
    }

    private Findings run(RunFolder folder) throws Exception {
        Backend backend = folder.own(layout.start(folder.path()));
        List<Gearmand> jobServers = List.of(folder.own(Gearmand.start()), folder.own(Gearmand.start()));
        List<ServerAddress> addresses =
                jobServers.stream().map(Gearmand::address).toList();
        Journal journal = folder.own(new Journal(folder.path().resolve("application.log")));
        Application app = folder.own(new Application(
                new Client(addresses, journal),
                new Workers(addresses, journal),
                new Launchers(folder.path(), backend),
                new Tables(backend)));
        Mix mix = folder.own(new Mix(app));

        List<Child> daemons = new ArrayList<>();
        for (int number = 0; number < DAEMONS; number++) {
            List<String> arguments = new ArrayList<>(backend.flags(number, node -> route(folder, node)));
            jobServers.forEach(server -> arguments.add("127.0.0.1:" + route(folder, server)));
            daemons.add(folder.own(app.launchers().daemon(arguments)));
        }
        daemons.forEach(Site::awaitStart);

        mix.start(seed, false);
        Thread.sleep(seconds * 1000L);
        mix.stop();
        List<String> left = mix.drain(STALL);
        Findings findings = mix.check(Faults.NONE);
        mix.save(folder.path());
        left.forEach(task -> findings.require(false, "a task was left in the store", task));
        checkDaemons(daemons, findings, folder.path());
        backend.saveLogs(folder.path());
        long deadlocks = backend.deadlocks();
        findings.count("Deadlocks", deadlocks);
        findings.require(deadlocks == 0, "the database counted deadlocks", deadlocks);
        return findings;
    }

    private int route(RunFolder folder, ControlledServer server) {
        return latencyMillis == 0
                ? server.port()
                : folder.own(LatencyProxy.to(server.port(), Duration.ofMillis(latencyMillis)))
                        .port();
    }

    /** Stops the daemons, which must have had nothing to complain of. */
    private void checkDaemons(List<Child> daemons, Findings findings, Path dir) throws IOException {
        for (Child daemon : daemons) {
            findings.require(daemon.isAlive() && daemon.terminate() == 0, "a daemon ended by itself, or badly", daemon);
            Files.writeString(dir.resolve("daemon-" + daemons.indexOf(daemon) + ".log"), daemon.out() + daemon.err());
            daemon.err()
                    .lines()
                    .filter(line -> alone
                            || line.contains(" ERROR ")
                            || !LOCK_WAIT.matcher(line).find())
                    .forEach(line -> findings.require(
                            !line.contains(" ERROR ") && !line.contains("Waiting for the database"),
                            "a daemon logged trouble",
                            line));
        }
    }
}
