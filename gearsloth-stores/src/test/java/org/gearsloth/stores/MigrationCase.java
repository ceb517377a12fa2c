package org.gearsloth.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.gearsloth.store.StoreException.Kind.BROKEN;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gearsloth.store.Entry;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** From a store that release 1.0 has made to the current format. */
public abstract class MigrationCase extends StoreCase {
    private final String db;
    private final String tasks;
    private final String meta;

    protected MigrationCase(String db, String tasks, String meta) {
        this.db = db;
        this.tasks = tasks;
        this.meta = meta;
    }

    protected abstract String dbopt();

    protected abstract void execute(String statements);

    /** Returns the one value that a query gives. */
    protected abstract String value(String query);

    /** Does what a daemon does first, on a connection that is then dropped. */
    protected abstract void migrate(UnaryOperator<Sql> around) throws SQLException;

    @BeforeEach
    void loadFormat1() throws IOException {
        try (InputStream dump = MigrationCase.class.getResourceAsStream("format-1-" + db + ".sql")) {
            execute(new String(dump.readAllBytes(), UTF_8));
        }
    }

    @Test
    void opensWholeInAFormatThatRelease1Refuses() {
        assertWhole(open(db, dbopt()));

        assertThat(value("SELECT value FROM " + meta + " WHERE name = 'format'"))
                .isEqualTo("3");
        check(own(adapter(db).open(options(dbopt()), false)));
    }

    @Test
    void theCommandSaysWhatToDoAndChangesNothing() {
        assertThat(assertFails(BROKEN, own(adapter(db).open(options(dbopt()), false))))
                .contains("format 1", "Start a daemon");
        assertThat(value("SELECT COUNT(*) FROM " + meta)).isEqualTo("1");
    }

    @Test
    void refusesWhatALaterReleaseHasMigrated() {
        execute("UPDATE " + meta + " SET value = '4'");

        assertThat(assertFails(BROKEN, open(db, dbopt()))).contains("format 4", "upgrade Gearsloth");
    }

    @Test
    void goesOnAfterAKillAtEachStep() {
        Set<String> reached = new HashSet<>();
        for (Throwable end; (end = catchThrowable(() -> migrate(sql -> dyingAtANewStep(sql, reached)))) != null; ) {
            assertThat(end).isInstanceOf(CancellationException.class);
            if (value("SELECT value FROM " + meta + " WHERE name = 'format'").equals("3")) {
                assertThat(value("SELECT COUNT(*) FROM " + tasks + " WHERE lane = '' AND state = 1"))
                        .isEqualTo("0");
            }
        }

        assertThat(reached).hasSizeGreaterThan(7).anyMatch(step -> step.startsWith("ALTER"));
        assertWhole(open(db, dbopt()));
    }

    @Test
    void daemonsThatStartTogetherAllOpenIt() {
        List<CompletableFuture<Store>> starts = IntStream.range(0, 4)
                .mapToObj(i -> open(db, dbopt()))
                .map(store -> inBackground(() -> {
                    Await.until("the migration", () -> isUp(store));
                    return store;
                }))
                .toList();

        starts.forEach(start -> assertWhole(start.join()));
    }

    @Test
    void theSearchForSeriesGoesOnFromItsPlaceAtTheNextStart() {
        String nightly = value("SELECT id FROM " + tasks + " WHERE task_key = 'nightly'");
        execute("INSERT INTO " + meta + " VALUES ('series_marking', '" + nightly + "')");

        awaitSeries(open(db, dbopt()), "escaped", "large");
        Await.until(
                "the end of the search",
                () -> value("SELECT COUNT(*) FROM " + meta).equals("1"));
    }

    /** With the columns that it knows. */
    protected final void storeAsRelease1(String key, String task) {
        execute("INSERT INTO " + tasks
                + " (id, func, task_key, first_due, size, task, lane, state, due, first_run, deliveries, remaining)"
                + " VALUES ('%s', 'f', '%s', 1, %d, x'%s', '', 0, 1, 0, 0, -1)"
                        .formatted("z" + key, key, task.length(), HexFormat.of().formatHex(task.getBytes(UTF_8))));
    }

    private static void assertWhole(Store store) {
        awaitSeries(store, "nightly", "escaped", "large");
        List<String> ids = ids(store);
        Map<String, Entry> byKey = store
                .read(snapshot -> snapshot.queues().orElseThrow().find(ids))
                .stream()
                .collect(toMap(entry -> entry.row().key(), entry -> entry));

        assertThat(byKey).containsOnlyKeys("nightly", "escaped", "large", "plain", "parked", "running", "disabled");
        for (String key : List.of("plain", "parked", "disabled")) {
            assertThat(byKey.get(key).marks()).isEqualTo(Marks.of(byKey.get(key).row()));
        }
        assertThat(byKey.get("plain").row().task()).asString(UTF_8).contains("hyvää yötä");
        assertThat(task(store, byKey.get("large").id()))
                .hasSize(byKey.get("large").row().size());
        assertThat(byKey.get("parked").marks().place()).isEqualTo(Place.WAITING);
        assertThat(byKey.get("running").marks().place()).isEqualTo(Place.SENT);
        assertThat(byKey.get("running").row().progress().state()).isEqualTo(State.RUNNING);
        assertThat(byKey.get("disabled").row().progress().state()).isEqualTo(State.DISABLED);
        assertThat(store.read(Snapshot::paused)).containsExactly("resting");
        assertThat(store.read(Snapshot::hasInboxRows)).isTrue();
        store.read(snapshot -> {
            assertThat(snapshot.history().orElseThrow().list(HistoryQuery.all(), 1))
                    .isEmpty();
            assertThat(snapshot.policies().orElseThrow().version()).isZero();
            return true;
        });
    }

    private static void awaitSeries(Store store, String... keys) {
        Await.until("the series", () -> series(store).size() >= keys.length);
        assertThat(series(store)).containsExactly(keys);
    }

    private static List<String> series(Store store) {
        return store.read(snapshot -> snapshot.queues().orElseThrow().series("", 9)).stream()
                .map(Entry::row)
                .map(Row::key)
                .toList();
    }

    /** Dies before the first change that no earlier run has come to. */
    private static Sql dyingAtANewStep(Sql sql, Set<String> reached) {
        return (Sql) Proxy.newProxyInstance(
                Sql.class.getClassLoader(), new Class<?>[] {Sql.class}, (proxy, method, arguments) -> {
                    if (arguments != null
                            && arguments[0] instanceof String text
                            && text.matches("(?s)(CREATE|ALTER|DROP|INSERT|UPDATE|DELETE|COMMIT).*")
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
