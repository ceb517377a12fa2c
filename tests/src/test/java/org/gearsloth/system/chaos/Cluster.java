package org.gearsloth.system.chaos;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.system.backend.Backend;
import org.gearsloth.system.backend.Layout;
import org.gearsloth.system.mixed.RunFolder;
import org.gearsloth.testkit.ControlledServer;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.LatencyProxy;

/** Two of each role, two job servers and a database, with a route of its own from each program to each server. */
final class Cluster {
    static final String DATABASE = "database";
    static final List<String> JOB_SERVERS = List.of("gearmand-1", "gearmand-2");
    private static final List<String> ROLES = List.of("injector", "runner", "controller-retry", "ejector");

    private final List<Target> targets = new ArrayList<>();
    private final List<Gearmand> jobServers = new ArrayList<>();
    private final RunFolder folder;
    private final Backend backend;
    private final Duration latency;

    /** {@code latency} is the round trip between the daemons and their servers. */
    Cluster(Layout layout, Duration latency, RunFolder folder) throws IOException {
        this.folder = folder;
        this.latency = latency;
        for (String name : JOB_SERVERS) {
            Gearmand server = folder.own(Gearmand.start());
            jobServers.add(server);
            add(new JobServer(name, server));
        }
        backend = folder.own(layout.start(folder.path()));
        add(layout == Layout.SQLITE ? new SqliteLock(backend) : new DatabaseServers(backend));
        // Keeps the daemons from finding a file of this machine's own installation.
        Files.writeString(folder.path().resolve("gearsloth.json"), "{}");
        List<Daemon> daemons = new ArrayList<>();
        for (String role : ROLES) {
            List<Daemon> pair = new ArrayList<>();
            for (String name : List.of(role + "-1", role + "-2")) {
                pair.add(startDaemon(role, name, daemons.size() + pair.size()));
            }
            daemons.addAll(pair);
            add(new DaemonFleet(role, pair));
        }
        daemons.forEach(Daemon::awaitStart);
    }

    Backend backend() {
        return backend;
    }

    /** Gives a part of the application its own way to both job servers. */
    List<ServerAddress> routes(String from) {
        return routes(from, ControlledServer::port);
    }

    <T extends Target> T add(T target) {
        targets.add(target);
        return folder.own(target);
    }

    List<Target> targets() {
        return List.copyOf(targets);
    }

    List<String> mishaps() {
        return targets.stream().flatMap(target -> target.mishaps().stream()).toList();
    }

    private Daemon startDaemon(String role, String name, int number) {
        List<String> arguments = new ArrayList<>(List.of("-v"));
        if (!role.startsWith("controller")) {
            arguments.addAll(backend.flags(number, node -> {
                String to = DATABASE + "-" + (backend.nodes().indexOf(node) + 1);
                return add(Route.toDatabase(name, to, distantPort(node)))
                        .address()
                        .port();
            }));
        }
        routes(name, this::distantPort).forEach(address -> arguments.add(address.toString()));
        return add(new Daemon(name, "gearsloth-" + role, folder.path(), arguments));
    }

    private List<ServerAddress> routes(String from, Function<ControlledServer, Integer> port) {
        return IntStream.range(0, jobServers.size())
                .mapToObj(i -> add(Route.toJobServer(from, JOB_SERVERS.get(i), port.apply(jobServers.get(i))))
                        .address())
                .toList();
    }

    private int distantPort(ControlledServer server) {
        return latency.isZero()
                ? server.port()
                : folder.own(LatencyProxy.to(server.port(), latency)).port();
    }
}
