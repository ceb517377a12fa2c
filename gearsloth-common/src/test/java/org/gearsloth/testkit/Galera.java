package org.gearsloth.testkit;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A real MariaDB Galera cluster of three nodes, each of which takes writes. */
public final class Galera implements AutoCloseable {
    private static final String PROVIDER = "/usr/lib/galera/libgalera_smm.so";
    private static final String USER = "mysql";
    private static final Pattern RECOVERED = Pattern.compile("Recovered position: ([\\w-]+:-?\\d+)");

    private final List<Integer> groupPorts = List.of(Ports.free(), Ports.free(), Ports.free());
    private final List<MariaDb> nodes = new ArrayList<>();

    private final List<String> flags;

    private Galera(List<String> flags) {
        this.flags = flags;
    }

    /** Starts the nodes, and returns once all have joined. */
    public static Galera start() {
        return start(List.of());
    }

    /** Starts the nodes with further mariadbd flags. */
    public static Galera start(List<String> flags) {
        if (!Files.exists(Path.of(PROVIDER))) {
            throw new AssertionError(PROVIDER + " is missing: install the Debian package galera-4");
        }
        Galera cluster = new Galera(flags);
        for (int groupPort : cluster.groupPorts) {
            cluster.nodes.add(MariaDb.startWith((data, usual) -> cluster.command(data, usual, groupPort)));
            cluster.awaitWhole();
        }
        return cluster;
    }

    /** Returns the nodes. One that is restarted joins again, as long as the two others have stayed up. */
    public List<MariaDb> nodes() {
        return List.copyOf(nodes);
    }

    /** Waits until every node has joined and caught up. */
    public void awaitWhole() {
        String whole = "WSREP_CLUSTER_SIZE\t" + nodes.size() + "\nWSREP_CLUSTER_STATUS\tPrimary\n"
                + "WSREP_LOCAL_STATE_COMMENT\tSynced";
        for (MariaDb node : nodes) {
            Await.until(
                    "the Galera node on port " + node.port(),
                    () -> node.sql("""
                    SHOW STATUS WHERE variable_name
                    IN ('wsrep_cluster_size', 'wsrep_cluster_status', 'wsrep_local_state_comment')""").lines().sorted().collect(joining("\n")).equalsIgnoreCase(whole));
        }
    }

    @Override
    public void close() {
        nodes.forEach(MariaDb::close);
    }

    private List<String> command(Path data, List<String> usual, int groupPort) {
        String peers = groupPorts.stream().map(port -> Ports.HOST + ":" + port).collect(joining(","));
        List<String> command = new ArrayList<>(usual);
        command.addAll(flags);
        // A joining node is reached by rsync, which gives up root and could then not write to root's folder.
        boolean root = command.remove("--user=root");
        if (root) {
            command.add("--user=" + USER);
        }
        command.addAll(List.of(
                "--binlog-format=ROW",
                "--innodb-autoinc-lock-mode=2",
                "--wsrep-on=ON",
                "--wsrep-provider=" + PROVIDER,
                "--wsrep-cluster-address=gcomm://" + (nodes.isEmpty() ? "" : peers),
                "--wsrep-node-address=" + Ports.HOST + ":" + groupPort,
                "--wsrep-sst-receive-address=" + Ports.HOST + ":" + Ports.free(),
                "--wsrep-provider-options=gmcast.listen_addr=tcp://%1$s:%2$d;ist.recv_addr=%1$s:%3$d;gcache.size=64M"
                        .formatted(Ports.HOST, groupPort, Ports.free())));
        if (Files.exists(data.resolve("grastate.dat"))) {
            command.add("--wsrep-start-position=" + recoverPosition(data, command));
        }
        if (root
                && Child.run(
                                        data,
                                        Map.of(),
                                        "chown",
                                        "-R",
                                        USER,
                                        data.getParent().toString())
                                .awaitExit()
                        != 0) {
            throw new AssertionError("cannot give " + data + " to the user " + USER);
        }
        return command;
    }

    /** A node that was killed must say how far it got, to be sent only what it has missed. */
    private static String recoverPosition(Path data, List<String> command) {
        String[] words =
                Stream.concat(command.stream(), Stream.of("--wsrep-recover")).toArray(String[]::new);
        Child recovery = Child.run(data, Map.of(), words);
        Matcher position = RECOVERED.matcher(recovery.err());
        if (!position.find()) {
            throw new AssertionError("cannot recover a Galera node: " + recovery);
        }
        return position.group(1);
    }
}
