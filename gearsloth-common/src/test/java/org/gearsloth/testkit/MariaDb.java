package org.gearsloth.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real MariaDB on a free loopback port, with data of its own and a user {@code root} that has no password. */
public final class MariaDb extends ServerProcess {
    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static @Nullable Path template;
    private static @Nullable MariaDb shared;

    private final int port = Ports.free();
    private final Path dir = Leftovers.newDirectory("mariadb");
    private final Command adaptation;
    private final boolean isShared;

    /** Gives the command for each start, from the data folder and the usual command. */
    interface Command {
        List<String> of(Path data, List<String> usual);
    }

    private MariaDb(Command adaptation, boolean isShared) {
        this.adaptation = adaptation;
        this.isShared = isShared;
        copy(template(), dir.resolve("data"));
        restart();
    }

    /** Starts a server with any further mariadbd flags, and returns once it answers. */
    public static MariaDb start(String... flags) {
        return startWith(
                (data, usual) -> Stream.concat(usual.stream(), Stream.of(flags)).toList());
    }

    static MariaDb startWith(Command adaptation) {
        return new MariaDb(adaptation, false);
    }

    /** Starts a server that keeps a binary log, for {@link #startSlave()}. */
    public static MariaDb startMaster() {
        return start("--log-bin=binlog", "--server-id=1");
    }

    /** Starts a server that replicates this one. {@code STOP SLAVE} and {@code START SLAVE} steer it. */
    public MariaDb startSlave() {
        MariaDb slave = start("--server-id=2", "--relay-log=relay");
        slave.sql("CHANGE MASTER TO MASTER_HOST='" + Ports.HOST + "', MASTER_PORT=" + port
                + ", MASTER_USER='root', MASTER_CONNECT_RETRY=1; START SLAVE");
        return slave;
    }

    /**
     * Returns the one server for tests that need only {@link #createDatabase() a database}. It runs until the JVM
     * exits, and closing it does nothing. A test that kills or freezes a server should start its own.
     */
    public static synchronized MariaDb shared() {
        if (shared == null) {
            shared = new MariaDb((data, usual) -> usual, true);
        }
        return shared;
    }

    /**
     * Returns the {@code dbopt} of a new, empty database. It is on the {@link #shared() shared} server, unless the
     * environment variable {@code GEARSLOTH_TEST_MYSQL} holds the {@code dbopt} of another.
     */
    public static String freshDbopt() {
        String other = System.getenv().getOrDefault("GEARSLOTH_TEST_MYSQL", "");
        return other.isBlank() ? shared().dbopt(shared().createDatabase()) : OtherServer.freshDbopt(other);
    }

    @Override
    public int port() {
        return port;
    }

    /** Returns the Unix socket. */
    public Path socket() {
        return dir.resolve("socket");
    }

    /** Runs statements as root, and returns their rows: a line each, tabs between columns, no headings. */
    public String sql(String statements) {
        Child client = client(statements);
        if (client.awaitExit() != 0) {
            throw new AssertionError("SQL failed: " + client);
        }
        String rows = client.out();
        return rows.endsWith("\n") ? rows.substring(0, rows.length() - 1) : rows;
    }

    /** Creates an empty database and returns its name, which is new in this JVM. */
    public String createDatabase() {
        String name = "gearsloth_" + DATABASES.incrementAndGet();
        sql("CREATE DATABASE " + name);
        return name;
    }

    /** Returns the {@code dbopt} that names a database on this server, as JSON. */
    public String dbopt(String database) {
        return "{\"host\":\"" + Ports.HOST + "\",\"port\":" + port + ",\"user\":\"root\",\"database\":\"" + database
                + "\"}";
    }

    @Override
    public void close() {
        if (!isShared) {
            kill();
            Leftovers.remove(dir);
        }
    }

    private Child client(String statements) {
        String[] command = {
            "mariadb", "--no-defaults", "-N", "-uroot", "--default-character-set=utf8mb4", "--socket=" + socket()
        };
        return Child.run(dir, Map.of("MYSQL_PWD", "", "MYSQL_HOST", "localhost"), statements.getBytes(UTF_8), command);
    }

    @Override
    Child launch() {
        List<String> command = command("mariadbd", dir);
        command.addAll(List.of("--bind-address=" + Ports.HOST, "--port=" + port, "--socket=" + socket()));
        Child started = Child.start(
                dir, Map.of(), adaptation.of(dir.resolve("data"), command).toArray(String[]::new));
        Await.until("MariaDB on port " + port, () -> {
            started.requireAlive();
            return Files.exists(socket()) && client("SELECT 1").awaitExit() == 0;
        });
        return started;
    }

    private static List<String> command(String program, Path home) {
        List<String> command = new ArrayList<>(List.of(program, "--no-defaults", "--datadir=" + home.resolve("data")));
        // A starting server deletes the temporary tables it finds, so servers cannot share a place for them.
        command.add("--tmpdir=" + home);
        command.add("--innodb-log-file-size=32M");
        if (System.getProperty("user.name").equals("root")) {
            command.add("--user=root");
        }
        return command;
    }

    /** Installing takes seconds and copying does not, so it is done once. */
    private static synchronized Path template() {
        if (template == null) {
            Path home = Leftovers.newDirectory("template");
            List<String> command = command("mariadb-install-db", home);
            command.addAll(List.of("--auth-root-authentication-method=normal", "--skip-test-db", "--force"));
            Child installer = Child.run(home, Map.of(), command.toArray(String[]::new));
            if (installer.awaitExit() != 0) {
                throw new AssertionError("cannot install MariaDB's tables: " + installer);
            }
            template = home.resolve("data");
        }
        return template;
    }

    private static void copy(Path from, Path to) {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
