package org.gearsloth.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.gearsloth.config.Options;
import org.gearsloth.store.Adapter;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.SelfCheck;
import org.gearsloth.stores.mysql.MysqlAdapter;
import org.gearsloth.stores.postgresql.PostgresqlAdapter;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** What the tests of the built-in stores share. Apostrophes in options stand for quotes. */
public abstract class StoreCase {
    private static final Query EVERY_STATE = Query.all().inStates(State.values());

    @TempDir
    protected Path dir;

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    @AfterEach
    void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    protected <T extends AutoCloseable> T own(T resource) {
        opened.push(resource);
        return resource;
    }

    protected Store open(String db, String dbopt) {
        return own(adapter(db).open(options(dbopt), true));
    }

    protected static Adapter adapter(String db) {
        return switch (db) {
            case "sqlite" -> new SqliteAdapter();
            case "mysql" -> new MysqlAdapter();
            case "postgresql" -> new PostgresqlAdapter();
            default -> throw new IllegalArgumentException(db);
        };
    }

    protected Path file() {
        return dir.resolve("tasks.sqlite");
    }

    protected String fileOption() {
        return "{'db_name':" + JsonBuilder.quote(file().toString()) + "}";
    }

    /** Runs statements on the SQLite file, as another program would. */
    protected void sqlite(String statements) {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file());
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(statements);
        } catch (SQLException e) {
            throw new AssertionError(e);
        }
    }

    protected static Options options(String dbopt) {
        return Options.parse("dbopt", dbopt.replace('\'', '"'));
    }

    /** Adds members to an object, or overrides some. */
    protected static String with(String dbopt, String members) {
        Json added = Json.parse(("{" + members + "}").replace('\'', '"').getBytes(UTF_8));
        return new JsonBuilder()
                .putAll(
                        Json.parse(dbopt.replace('\'', '"').getBytes(UTF_8)),
                        name -> members.contains("'" + name + "':"))
                .putAll(added, name -> false)
                .toString();
    }

    protected static Row row(String id) {
        return row(id, "f", null, "{}");
    }

    protected static Row row(String id, String function, String key, String task) {
        byte[] bytes = task.getBytes(UTF_8);
        return new Row(id, function, key, 1, bytes.length, bytes, Progress.scheduled(1, 0));
    }

    protected static void insert(Store store, Row... rows) {
        store.write(transaction -> {
            transaction.insert(List.of(rows));
            return true;
        });
    }

    /** Commits a new row with a task of that size, and returns its id. */
    protected static String add(Store store, int bytes) {
        String id = UUID.randomUUID().toString();
        insert(store, row(id, "f", null, "x".repeat(bytes)));
        return id;
    }

    protected static Optional<Row> find(Store store, String id) {
        return store.read(snapshot -> snapshot.find(List.of(id))).stream().findFirst();
    }

    protected static byte[] task(Store store, String id) {
        Row row = find(store, id).orElseThrow();
        return store.read(snapshot -> snapshot.task(row)).orElseThrow();
    }

    protected static List<Row> rows(Store store) {
        return store.read(snapshot -> snapshot.list(EVERY_STATE, Integer.MAX_VALUE));
    }

    protected static List<String> ids(Store store) {
        return rows(store).stream().map(Row::id).toList();
    }

    /** The first read, as a daemon makes it at its start. */
    protected static void check(Store store) {
        store.read(Snapshot::paused);
    }

    protected static List<SelfCheck.Concern> concerns(Store store) {
        return ((SelfCheck) store).concerns();
    }

    protected static boolean isUp(Store store) {
        try {
            check(store);
            return true;
        } catch (StoreException e) {
            assertThat(e.kind()).as(e.getMessage()).isEqualTo(StoreException.Kind.UNAVAILABLE);
            return false;
        }
    }

    /** Checks that the store's first read fails in this way, and returns the message. */
    protected static String assertFails(StoreException.Kind kind, Store store) {
        return assertFails(kind, () -> check(store));
    }

    /** Returns the message. */
    protected static String assertFails(StoreException.Kind kind, Runnable call) {
        StoreException failure = catchThrowableOfType(StoreException.class, call::run);
        assertThat(failure).as("a failure").isNotNull();
        assertThat(failure.kind()).as(failure.getMessage()).isEqualTo(kind);
        return failure.getMessage();
    }

    /** Two transactions lock two rows in opposite orders. Both must commit, one of them on a later run. */
    protected static void assertOutlivesADeadlock(Store store) {
        insert(store, row("a"), row("b"));
        AtomicInteger locked = new AtomicInteger();

        List<CompletableFuture<Boolean>> both = List.of("ab", "ba").stream()
                .map(order -> inBackground(() -> store.write(transaction -> {
                    transaction.find(List.of(order.substring(0, 1)));
                    locked.incrementAndGet();
                    Await.until("both locks", () -> locked.get() >= 2);
                    return transaction.find(List.of(order.substring(1))).size() == 1;
                })))
                .toList();

        assertThat(both).extracting(CompletableFuture::join).containsOnly(true);
        assertThat(locked).hasValueGreaterThan(2);
    }

    protected static <T> CompletableFuture<T> inBackground(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, runnable -> new Thread(runnable).start());
    }
}
