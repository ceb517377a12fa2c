package org.gearsloth.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real PostgreSQL on a free loopback port, with data of its own and a superuser {@code sloth} without a password. */
public final class Postgresql implements ControlledServer {
    public static final String USER = "sloth";

    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static @Nullable Path template;
    private static @Nullable Postgresql shared;

    private final int port = Ports.free();
    private final Path dir = Unprivileged.newDirectory("postgresql");
    private final List<String> settings;
    private final boolean isShared;
    private volatile Child child;

    private Postgresql(List<String> settings, boolean isShared, @Nullable Postgresql primary) {
        Servers.require();
        this.settings = settings;
        this.isShared = isShared;
        if (primary == null) {
            Unprivileged.run(dir, "cp", "-a", template().toString(), "data");
        } else {
            copyFrom(primary);
        }
        child = launch();
        Leftovers.endWith(this::quit);
    }

    /** Starts a server with any further settings, such as {@code "fsync=off"}, and returns once it answers. */
    public static Postgresql start(String... settings) {
        return new Postgresql(List.of(settings), false, null);
    }

    /** Starts a server that replicates this one, with any further settings. */
    public Postgresql startStandby(String... settings) {
        return new Postgresql(List.of(settings), false, this);
    }

    /** Ends this server, throws its data away, and starts it on the same port as a standby of another. */
    public void restartAsStandbyOf(Postgresql primary) {
        quit();
        Leftovers.remove(dir.resolve("data"));
        copyFrom(primary);
        child = launch();
    }

    /**
     * Returns the one server for tests that need only {@link #createDatabase() a database}. It runs until the JVM
     * exits, and closing it does nothing. A test that kills or freezes a server should start its own.
     */
    public static synchronized Postgresql shared() {
        if (shared == null) {
            shared = new Postgresql(List.of(), true, null);
        }
        return shared;
    }

    /** Returns the {@code dbopt} of a new, empty database on the {@link #shared() shared} server. */
    public static String freshDbopt() {
        return shared().dbopt(shared().createDatabase());
    }

    @Override
    public int port() {
        return port;
    }

    @Override
    public long pid() {
        return child.pid();
    }

    @Override
    public String log() {
        return child.err();
    }

    /** Runs statements in a database, and returns their rows: a line each, tabs between columns, no headings. */
    public String sql(String database, String statements) {
        Child client = client(database, statements);
        if (client.awaitExit() != 0) {
            throw new AssertionError("SQL failed: " + client);
        }
        return client.out().replaceFirst("\n\\z", "");
    }

    /** Runs statements that need no particular database. */
    public String sql(String statements) {
        return sql("postgres", statements);
    }

    /** Creates an empty database and returns its name, which is new in this JVM. */
    public String createDatabase() {
        String name = "gearsloth_" + DATABASES.incrementAndGet();
        sql("CREATE DATABASE " + name);
        return name;
    }

    /** Returns the {@code dbopt} that names a database on this server, as JSON. */
    public String dbopt(String database) {
        return "{\"host\":\"%s\",\"port\":%d,\"user\":\"%s\",\"database\":\"%s\"}"
                .formatted(Ports.HOST, port, USER, database);
    }

    /** Returns where an application would connect by JDBC. */
    public String url(String database) {
        return "jdbc:" + address(database);
    }

    /** Returns the folder that holds the server's Unix socket. */
    public Path socketDirectory() {
        return dir;
    }

    /** Replaces a file in the server's data folder, such as {@code pg_hba.conf}. */
    public void write(String file, byte[] content) {
        Unprivileged.write(dir.resolve("data").resolve(file), content);
    }

    @Override
    public void kill() {
        child.kill();
    }

    @Override
    public void restart() {
        kill();
        child = launch();
    }

    @Override
    public void freeze() {
        child.freeze();
        signalBackends("STOP");
    }

    @Override
    public void thaw() {
        signalBackends("CONT");
        child.thaw();
    }

    @Override
    public void close() {
        if (!isShared) {
            quit();
            Leftovers.remove(dir);
        }
    }

    private void copyFrom(Postgresql primary) {
        Unprivileged.run(
                dir, "pg_basebackup", "-D", "data", "-R", "-N", "-c", "fast", "-d", primary.address("postgres"));
    }

    /** A server that is killed leaves its segment of shared memory behind. */
    private void quit() {
        if (child.isAlive()) {
            thaw();
            child.signal("QUIT");
            child.awaitExit();
        }
    }

    /** One may end meanwhile, so the exit code says nothing. */
    private void signalBackends(String signal) {
        Stream<String> backends = ProcessHandle.of(pid()).stream()
                .flatMap(ProcessHandle::descendants)
                .map(backend -> Long.toString(backend.pid()));
        Stream<String> kill = Stream.of("sh", "-c", "kill -s \"$0\" \"$@\"", signal);
        Child.run(Path.of("."), Map.of(), Stream.concat(kill, backends).toArray(String[]::new));
    }

    private String address(String database) {
        return "postgresql://" + Ports.HOST + ":" + port + "/" + database + "?user=" + USER;
    }

    private Child client(String database, String statements) {
        String[] command = {"psql", "-XAtq", "-F", "\t", "-v", "ON_ERROR_STOP=1", address(database)};
        return Child.run(dir, Map.of("PGCLIENTENCODING", "UTF8"), statements.getBytes(UTF_8), command);
    }

    private Child launch() {
        List<String> command = new ArrayList<>(List.of("postgres", "-D", "data", "-h", Ports.HOST, "-p", "" + port));
        Stream.concat(Stream.of("unix_socket_directories=" + dir, "dynamic_shared_memory_type=mmap"), settings.stream())
                .forEach(setting -> command.addAll(List.of("-c", setting)));
        Child[] started = {Unprivileged.start(dir, command)};
        Await.until("PostgreSQL on port " + port, () -> {
            // The processes of a server that was killed take a moment to go.
            if (started[0].err().contains("still in use")) {
                started[0].awaitExit();
                started[0] = Unprivileged.start(dir, command);
                return false;
            }
            started[0].requireAlive();
            return started[0].err().contains("ready to accept");
        });
        return started[0];
    }

    /** Installing takes a second and copying does not, so it is done once. */
    private static synchronized Path template() {
        if (template == null) {
            Path home = Unprivileged.newDirectory("template");
            Unprivileged.run(home, "initdb", "-D", "data", "-U", USER, "-A", "trust", "-E", "UTF8", "--locale=C", "-N");
            template = home.resolve("data");
        }
        return template;
    }
}
