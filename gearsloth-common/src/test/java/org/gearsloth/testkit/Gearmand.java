package org.gearsloth.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.gearsloth.gearman.ServerAddress;

/** A real gearmand on a free loopback port. */
public final class Gearmand extends ServerProcess {
    private final int port = Ports.free();
    private final Path dir = Leftovers.newDirectory("gearmand");
    private final List<String> flags;

    private Gearmand(List<String> flags) {
        this.flags = flags;
        restart();
    }

    /** Starts a server with any further gearmand flags, and returns once it answers. */
    public static Gearmand start(String... flags) {
        return new Gearmand(List.of(flags));
    }

    @Override
    public int port() {
        return port;
    }

    /** Returns the address, whose text is {@code 127.0.0.1:PORT}. */
    public ServerAddress address() {
        return new ServerAddress(Ports.HOST, port, null);
    }

    /** Sends a command of the text protocol. Returns the reply without its last line break or a list's closing dot. */
    public String admin(String command) {
        try (Socket socket = new Socket(Ports.HOST, port)) {
            socket.setSoTimeout((int) Await.LIMIT.toMillis());
            socket.getOutputStream().write((command.strip() + "\n").getBytes(UTF_8));
            BufferedReader reply = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            boolean list = command.strip().matches("status|prioritystatus|workers|show .*");
            List<String> lines = new ArrayList<>();
            for (String line = reply.readLine(); !".".equals(line); line = reply.readLine()) {
                if (line == null) {
                    throw new EOFException("the connection closed");
                }
                if (!list || (lines.isEmpty() && line.startsWith("ERR "))) {
                    return line;
                }
                lines.add(line);
            }
            return String.join("\n", lines);
        } catch (IOException e) {
            throw new UncheckedIOException("gearmand at " + address() + " did not answer " + command, e);
        }
    }

    /** Counts a function's jobs, queued and running. */
    public int total(String function) {
        return status(function, 0);
    }

    /** Counts a function's jobs that a worker holds. */
    public int running(String function) {
        return status(function, 1);
    }

    /** Counts the connections that serve a function. */
    public int workers(String function) {
        return status(function, 2);
    }

    /** Waits until each function has a worker. */
    public void awaitWorkers(String... functions) {
        for (String function : functions) {
            Await.until("a worker for " + function + " at " + address(), () -> workers(function) > 0);
        }
    }

    @Override
    public void close() {
        kill();
        Leftovers.remove(dir);
    }

    private int status(String function, int column) {
        return Arrays.stream(admin("status").split("\n"))
                .filter(line -> line.startsWith(function + "\t"))
                .mapToInt(line ->
                        Integer.parseInt(line.substring(function.length() + 1).split("\t")[column]))
                .sum();
    }

    @Override
    Child launch() {
        List<String> command = new ArrayList<>(List.of("gearmand", "-L", Ports.HOST, "-p", Integer.toString(port)));
        command.addAll(List.of("-l", "stderr", "-P", dir.resolve("pid").toString()));
        // gearmand refuses an option that is given twice.
        if (flags.stream().noneMatch(flag -> flag.startsWith("-t") || flag.startsWith("--threads"))) {
            command.addAll(List.of("-t", "1"));
        }
        command.addAll(flags);
        Child started = Child.start(dir, Map.of(), command.toArray(String[]::new));
        Await.until("gearmand at " + address(), () -> {
            started.requireAlive();
            return answers();
        });
        return started;
    }

    private boolean answers() {
        try {
            if (flags.contains("--ssl")) {
                // A TLS server does not answer plain text.
                new Socket(Ports.HOST, port).close();
            } else {
                admin("version");
            }
            return true;
        } catch (IOException | UncheckedIOException notYet) {
            return false;
        }
    }
}
