package org.gearsloth.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.Handler;
import org.gearsloth.gearman.Job;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Request;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.Gearmand;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;

/** One installation under test: a folder, a job server, a database, and the launchers of the checkout. */
public final class Site implements AutoCloseable {
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    public static final Path BIN = ROOT.resolve("bin");

    /** Short-lived JVMs on a small machine are better off without the optimizing compiler. */
    private static final Map<String, String> QUICK_JVM = Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1");

    private final Deque<AutoCloseable> opened = new ConcurrentLinkedDeque<>();
    private final Path dir;
    private final Gearmand server;
    private final GearmanClient client;
    private String db;
    private String dbopt;
    private Ledger ledger;

    public Site(Path dir, Database database, String... gearmandFlags) {
        this.dir = dir;
        server = own(Gearmand.start(gearmandFlags));
        client = own(GearmanClient.builder().servers(List.of(server.address())).build());
        if (database == Database.MYSQL) {
            store("mysql", MariaDb.shared().dbopt(MariaDb.shared().createDatabase()));
        } else if (database == Database.POSTGRESQL) {
            store("postgresql", Postgresql.freshDbopt());
        } else {
            store("sqlite", "{\"db_name\":" + JsonBuilder.quote(sqliteFile().toString()) + "}");
        }
    }

    /** The environment of a user whose own, empty configuration hides that of an installation on this machine. */
    public static Map<String, String> homeIn(Path dir) {
        try {
            Path file = Files.createDirectories(dir.resolve(".gearsloth")).resolve("gearsloth.json");
            synchronized (Site.class) {
                if (Files.notExists(file)) {
                    Files.writeString(file, "{}");
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Map.of("HOME", dir.toString());
    }

    /** Uses another store from here on. */
    public Site store(String name, String options) {
        db = name;
        dbopt = options;
        ledger = null;
        return this;
    }

    public Path dir() {
        return dir;
    }

    public Path sqliteFile() {
        return dir.resolve("tasks.sqlite");
    }

    public Gearmand server() {
        return server;
    }

    public GearmanClient client() {
        return client;
    }

    public String dbopt() {
        return dbopt;
    }

    /** The flags that name the store. */
    public List<String> storeFlags() {
        return List.of("--db=" + db, "--dbopt=" + dbopt);
    }

    /** Closes something with the site. */
    public <T extends AutoCloseable> T own(T resource) {
        opened.push(resource);
        return resource;
    }

    /** Starts a launcher with exactly these arguments. */
    public Child launch(Map<String, String> env, String launcher, List<String> arguments) {
        Map<String, String> all = new HashMap<>(QUICK_JVM);
        all.putAll(homeIn(dir));
        all.putAll(env);
        Stream<String> command = Stream.concat(Stream.of(BIN.resolve(launcher).toString()), arguments.stream());
        return own(Child.start(dir, all, command.toArray(String[]::new)));
    }

    /** Starts a daemon on this site's store and job server, and waits until it says that it has started. */
    public Child start(String launcher, String... flags) {
        return start(Map.of(), launcher, flags);
    }

    public Child start(Map<String, String> env, String launcher, String... flags) {
        List<String> arguments = new ArrayList<>(storeFlags());
        arguments.addAll(List.of(flags));
        arguments.add(server.address().toString());
        return awaitStart(launch(env, launcher, arguments));
    }

    public static Child awaitStart(Child daemon) {
        Await.until("the start of a daemon", () -> daemon.out().contains(" started as ") || !daemon.isAlive());
        assertThat(daemon.isAlive()).as("%s", daemon).isTrue();
        return daemon;
    }

    /** Serves a function, and completes every job. */
    public Calls worker(String function) {
        return worker(function, job -> job.complete());
    }

    /** Serves a function. A job that the handler does not end stays open. */
    public Calls worker(String function, Handler handler) {
        return worker(server, function, handler);
    }

    public Calls worker(Gearmand on, String function, Handler handler) {
        Calls calls = new Calls();
        GearmanWorker worker =
                GearmanWorker.builder().servers(List.of(on.address())).build();
        own(() -> worker.close(Duration.ZERO));
        worker.register(function, FunctionOptions.defaults().concurrency(16), job -> {
            calls.add(job);
            handler.handle(job);
        });
        on.awaitWorkers(function);
        return calls;
    }

    /** Submits a task, and returns its id. Apostrophes stand for quotes, here and below. */
    public String delay(String task) {
        return ask(Functions.SUBMIT, task);
    }

    /** Calls a function that must succeed, and returns its answer. */
    public String ask(String function, String request) {
        return submit(function, request).join().text();
    }

    /** Waits until a task is in a phase, and returns its status. */
    public JsonObject await(String id, String phase) {
        AtomicReference<JsonObject> status = new AtomicReference<>();
        Await.until("task " + id + " to be " + phase, () -> {
            status.set(JsonParser.parseString(ask(Functions.STATUS, "{'id':'" + id + "'}"))
                    .getAsJsonObject());
            return status.get().get("phase").getAsString().equals(phase);
        });
        return status.get();
    }

    /** Calls a function that must warn and fail, and returns the warning. */
    public String refusal(String function, String request) {
        List<String> warnings = new CopyOnWriteArrayList<>();
        Job job = client.submit(request(function, request).onWarning(warning -> warnings.add(warning.text())));
        assertThatThrownBy(job.result()::join).hasCauseInstanceOf(GearmanException.Failed.class);
        assertThat(warnings).hasSize(1);
        return warnings.get(0);
    }

    public CompletableFuture<Payload> submit(String function, String request) {
        return client.submit(request(function, request)).result();
    }

    /** The store, seen from the test's own process. */
    public Ledger ledger() {
        if (ledger == null) {
            ledger = own(Ledgers.open(db, Options.parse("dbopt", dbopt), Clock.systemUTC(), true));
        }
        return ledger;
    }

    public long stored() {
        return ledger().tally(Query.all()).stream().mapToLong(Tally::count).sum();
    }

    /** Waits until every task is ejected, after which none can run again. */
    public void awaitEmpty() {
        Await.until("an empty store", () -> rows(Query.all(), 1).isEmpty());
    }

    public List<Row> rows(Query query, int limit) {
        return rows(ledger(), query, limit);
    }

    /** The first rows of all a ledger's databases, as they are stored. */
    public static List<Row> rows(Ledger ledger, Query query, int limit) {
        return ledger.stores().stream()
                .flatMap(store -> store.read(snapshot -> snapshot.list(query, limit)).stream())
                .sorted(Row.BY_DUE)
                .limit(limit)
                .toList();
    }

    @Override
    public void close() {
        while (!opened.isEmpty()) {
            try {
                opened.pop().close();
            } catch (Exception e) {
                throw new AssertionError(e);
            }
        }
    }

    private static Request request(String function, String json) {
        return Request.of(function, json.replace('\'', '"')).timeout(Duration.ofSeconds(60));
    }
}
