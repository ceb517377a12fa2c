package org.gearsloth.system.backend;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.gearsloth.testkit.ControlledServer;

/** The database of one run, on any number of servers. */
public abstract class Backend implements AutoCloseable {
    static final String DATABASE = "gearsloth";

    /** The servers, of which SQLite has none. */
    public abstract List<? extends ControlledServer> nodes();

    /** The flags that name the store to a program which reaches the nodes at these ports. */
    abstract List<String> flags(List<Integer> ports);

    /** Connects to a node that takes writes, and sees all that any node has committed. */
    public abstract Connection connect() throws SQLException;

    /** How many deadlocks the servers have counted. The daemons must have ended, for PostgreSQL to be up to date. */
    public abstract long deadlocks();

    /** Takes a node that has just been killed or stopped back into service. */
    public void restart(ControlledServer node) {
        node.restart();
    }

    /** Waits until a cluster can lose a node again. */
    public void awaitWhole() {}

    /** The name of a documented table, such as {@code history}. */
    String table(String name) {
        return "gearsloth_" + name;
    }

    /** The flags for a program that reaches the nodes directly. */
    public final List<String> flags() {
        return flags(0, ControlledServer::port);
    }

    /**
     * The flags for the program with this number, which has its own node first, so that a cluster is used through all.
     *
     * @param route gives the port at which the program reaches a node
     */
    public final List<String> flags(int number, Function<ControlledServer, Integer> route) {
        List<Integer> ports = new ArrayList<>(nodes().stream().map(route).toList());
        Collections.rotate(ports, -number);
        return flags(ports);
    }

    /** Writes what each server has logged since its last start, which describes any deadlock. */
    public final void saveLogs(Path dir) throws IOException {
        for (ControlledServer node : nodes()) {
            Files.writeString(dir.resolve("database-" + (nodes().indexOf(node) + 1) + ".log"), node.log());
        }
    }

    @Override
    public void close() {
        nodes().forEach(ControlledServer::close);
    }

    static List<String> serverFlags(String db, String user, List<Integer> ports) {
        String where = ports.size() == 1
                ? "\"host\":\"127.0.0.1\",\"port\":" + ports.get(0)
                : ports.stream().map(port -> "\"127.0.0.1:" + port + "\"").collect(joining(",", "\"hosts\":[", "]"));
        return List.of("--db=" + db, "--dbopt={" + where + ",\"user\":\"" + user + "\"}");
    }

    final String addresses() {
        return nodes().stream().map(node -> "127.0.0.1:" + node.port()).collect(joining(","));
    }
}
