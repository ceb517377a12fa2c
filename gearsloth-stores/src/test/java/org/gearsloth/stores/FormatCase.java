package org.gearsloth.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;

/** Opens what releases have stored since 1.1. Each dump has a task in every state, whose key names that state. */
public abstract class FormatCase extends StoreCase {
    protected final String db;
    protected final String tasks;
    protected final String meta;
    private final String prefix;

    /** {@code prefix} is what the names of the other tables start with. */
    protected FormatCase(String db, String tasks, String prefix) {
        this.db = db;
        this.tasks = tasks;
        this.prefix = prefix;
        meta = prefix + "meta";
    }

    protected abstract String dbopt();

    protected abstract void execute(String statements);

    /** Returns the one value that a query gives. */
    protected abstract String value(String query);

    /** Does what a daemon does first, on a connection that is then dropped. */
    protected abstract void migrate(UnaryOperator<Sql> around) throws SQLException;

    @Test
    void format2OpensWholeAndShutsOutADaemonOfItsRelease() {
        load(2);
        String askedByThatDaemon = "SELECT COUNT(version) FROM " + prefix + "policies_version";
        assertThat(value(askedByThatDaemon)).isEqualTo("1");

        assertHasAllOfFormat2(open(db, dbopt()));

        assertThat(catchThrowable(() -> value(askedByThatDaemon))).isNotNull();
    }

    @Test
    void format2GoesOnAfterAKillAtEachStep() {
        load(2);

        killAtEachStep();

        assertHasAllOfFormat2(open(db, dbopt()));
    }

    @Test
    void format2OpensForDaemonsThatStartTogether() {
        load(2);

        startTogether().forEach(this::assertHasAllOfFormat2);
    }

    @Test
    void format3OpensWhole() {
        load(3);

        Store store = open(db, dbopt());

        assertHasAllOfFormat2(store);
        Map<String, Entry> byKey = byKey(store);
        assertPhase("running", byKey, "workflow");
        assertPhase("retrying", byKey, "holder");
        assertPhase("waiting", byKey, "behind", "held");
        assertThat(byKey).containsKey("remembered");
        assertThat(policies(store)).extractingByKey("hook").asString().contains("ordered");
    }

    protected final void load(int format) {
        try (InputStream dump = FormatCase.class.getResourceAsStream("format-" + format + "-" + db + ".sql")) {
            execute(new String(dump.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    protected final void killAtEachStep() {
        Set<String> reached = new HashSet<>();
        for (Throwable end; (end = catchThrowable(() -> migrate(sql -> dyingAtANewStep(sql, reached)))) != null; ) {
            assertThat(end).isInstanceOf(CancellationException.class);
            if (!value("SELECT COUNT(*) FROM " + meta + " WHERE name = 'format' AND value = '3'")
                    .equals("0")) {
                assertThat(value("SELECT COUNT(*) FROM " + tasks + " WHERE lane = '' AND state = 1 AND notes IS NULL"))
                        .as("leases on the timeline")
                        .isEqualTo("0");
            }
        }
        assertThat(reached).hasSizeGreaterThan(4).anyMatch(step -> step.contains("ALTER"));
    }

    protected final List<Store> startTogether() {
        List<CompletableFuture<Store>> starts = IntStream.range(0, 4)
                .mapToObj(i -> open(db, dbopt()))
                .map(store -> inBackground(() -> {
                    Await.until("the migration", () -> isUp(store));
                    return store;
                }))
                .toList();
        return starts.stream().map(CompletableFuture::join).toList();
    }

    /** A task without a key is listed by its id. */
    protected static Map<String, Entry> byKey(Store store) {
        List<String> ids = ids(store);
        return store.read(snapshot -> snapshot.queues().orElseThrow().find(ids)).stream()
                .collect(toMap(entry -> Objects.toString(entry.row().key(), entry.id()), entry -> entry));
    }

    protected static List<String> series(Store store) {
        return store.read(snapshot -> snapshot.queues().orElseThrow().series("", 9)).stream()
                .map(Entry::row)
                .map(Row::key)
                .toList();
    }

    private void assertHasAllOfFormat2(Store store) {
        Map<String, Entry> byKey = byKey(store);
        String tick = byKey.get("tick").id();
        assertThat(byKey)
                .containsKeys("marked", "series", "parked", "failed", "retrying", "last", "grouped", "leased")
                .containsKeys(tick + ".1", tick + ".2");
        assertThat(byKey.get("marked").row().task()).asString(UTF_8).contains("hyvää yötä");
        assertThat(List.of("marked", "parked", "grouped", "leased", "last"))
                .extracting(key -> byKey.get(key).marks())
                .extracting(Marks::priority, Marks::group, Marks::place)
                .containsExactly(
                        tuple(Priority.HIGH, "ada", Place.TIMELINE),
                        tuple(Priority.LOW, null, Place.WAITING),
                        tuple(Priority.NORMAL, "bob", Place.HELD),
                        tuple(Priority.NORMAL, null, Place.SENT),
                        tuple(Priority.NORMAL, "bob", Place.SENT));
        assertThat(byKey.get("retrying").marks().notes()).contains("The job failed");
        assertThat(series(store)).containsExactly("series", "tick");

        assertPhase("scheduled", byKey, "marked", "series");
        assertPhase("waiting", byKey, "parked", "grouped", tick + ".2");
        assertPhase("running", byKey, "last", "leased", tick + ".1");
        assertPhase("retrying", byKey, "retrying");
        assertPhase("failed", byKey, "failed");
        assertThat(value("SELECT due_at FROM " + prefix + "overview WHERE task_key = 'series'"))
                .startsWith("2400-01-01");

        assertThat(records(store))
                .extracting(Ended::key, Ended::group, Ended::outcome)
                .contains(tuple("failed", null, Ended.Outcome.FAILED), tuple("done", "ada", Ended.Outcome.SUCCEEDED));
        assertThat(policies(store))
                .containsKey("slow")
                .extractingByKey("mail")
                .asString()
                .contains("100/m");
        assertThat(store.read(Snapshot::paused)).containsExactly("resting");
    }

    private void assertPhase(String phase, Map<String, Entry> byKey, String... keys) {
        for (String key : keys) {
            String id = byKey.get(key).id();
            assertThat(value("SELECT phase FROM " + prefix + "overview WHERE id = '" + id + "'"))
                    .as(key)
                    .isEqualTo(phase);
        }
    }

    private static List<Ended> records(Store store) {
        return store.read(snapshot -> snapshot.history().orElseThrow().list(HistoryQuery.all(), 99));
    }

    private static Map<String, String> policies(Store store) {
        return store.read(snapshot -> snapshot.policies().orElseThrow().all());
    }

    /** Dies before the first change that no earlier run has come to. */
    private static Sql dyingAtANewStep(Sql sql, Set<String> reached) {
        return (Sql) Proxy.newProxyInstance(
                Sql.class.getClassLoader(), new Class<?>[] {Sql.class}, (proxy, method, arguments) -> {
                    if (arguments != null
                            && arguments[0] instanceof String text
                            && text.matches("(?s)(SELECT pg_advisory|CREATE|ALTER|DROP|INSERT|UPDATE|DELETE|COMMIT).*")
                            && reached.add(text + Arrays.deepToString(arguments))) {
                        throw new CancellationException();
                    }
                    try {
                        return method.invoke(sql, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
