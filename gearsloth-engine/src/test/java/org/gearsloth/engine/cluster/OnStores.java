package org.gearsloth.engine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.gearsloth.config.Options;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.mysql.MysqlAdapter;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** What the tests of a ledger on real databases share. Apostrophes in options and tasks stand for quotes. */
@Tag(Servers.TAG)
abstract class OnStores {
    static final Query EVERY_STATE = Query.all().inStates(State.values());

    @TempDir
    Path dir;

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    @AfterEach
    void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    <T extends AutoCloseable> T own(T resource) {
        opened.push(resource);
        return resource;
    }

    Ledger ledger(String db, String dbopt) {
        return own(Ledgers.open(db, options(dbopt), Clock.systemUTC(), true));
    }

    Store mysql(String dbopt) {
        return own(new MysqlAdapter().open(options(dbopt), true));
    }

    Path file() {
        return dir.resolve("tasks.sqlite");
    }

    String fileOption() {
        return "{'db_name':" + JsonBuilder.quote(file().toString()) + "}";
    }

    /** Runs statements on the SQLite file, as another program would. */
    void sqlite(String statements) {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file());
                Statement statement = connection.createStatement()) {
            statement.executeUpdate(statements);
        } catch (SQLException e) {
            throw new AssertionError(e);
        }
    }

    static Options options(String dbopt) {
        return Options.parse("dbopt", dbopt.replace('\'', '"'));
    }

    /** Adds members to an object, or overrides some. */
    static String with(String dbopt, String members) {
        Json added = Json.parse(("{" + members + "}").replace('\'', '"').getBytes(UTF_8));
        return new JsonBuilder()
                .putAll(
                        Json.parse(dbopt.replace('\'', '"').getBytes(UTF_8)),
                        name -> members.contains("'" + name + "':"))
                .putAll(added, name -> false)
                .toString();
    }

    static Submission task(String json) {
        Json parsed = Json.parse(json.replace('\'', '"').getBytes(UTF_8));
        return Submission.of(List.of(NewTask.of(parsed, System.currentTimeMillis(), ZoneOffset.UTC)));
    }

    static Submission task() {
        return task("{'func_name':'f'}");
    }

    static Submission taskOf(int bytes) {
        return task("{'func_name':'f','payload':'" + "x".repeat(bytes) + "'}");
    }

    static SubmitResult add(Ledger ledger, Submission submission) {
        return ledger.add(List.of(submission)).get(0);
    }

    static String store(Ledger ledger, Submission submission) {
        SubmitResult outcome = add(ledger, submission);
        assertThat(outcome).isInstanceOf(SubmitResult.Stored.class);
        return ((SubmitResult.Stored) outcome).ids().get(0);
    }

    static SubmitResult.Postponed postponed(SubmitResult outcome) {
        assertThat(outcome).isInstanceOf(SubmitResult.Postponed.class);
        return (SubmitResult.Postponed) outcome;
    }

    static List<String> ids(Ledger ledger) {
        return rows(ledger, EVERY_STATE).stream().map(Row::id).toList();
    }

    static List<Row> rows(Ledger ledger, Query query) {
        return ledger.stores().stream()
                .flatMap(store -> store.read(snapshot -> snapshot.list(query, Integer.MAX_VALUE)).stream())
                .sorted(Row.BY_DUE)
                .toList();
    }

    /** Returns the message. */
    static String assertFails(StoreException.Kind kind, Runnable call) {
        StoreException failure = catchThrowableOfType(StoreException.class, call::run);
        assertThat(failure).as("a failure").isNotNull();
        assertThat(failure.kind()).as(failure.getMessage()).isEqualTo(kind);
        return failure.getMessage();
    }

    static <T> CompletableFuture<T> aside(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, runnable -> new Thread(runnable).start());
    }
}
