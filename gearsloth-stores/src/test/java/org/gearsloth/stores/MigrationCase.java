package org.gearsloth.stores;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.gearsloth.store.Entry;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.testkit.Await;
import org.junit.jupiter.api.Test;

/** Also opens what release 1.0 has stored, on the databases that it had. */
public abstract class MigrationCase extends FormatCase {
    protected MigrationCase(String db, String tasks, String prefix) {
        super(db, tasks, prefix);
    }

    @Test
    void opensWholeInAFormatThatRelease1Refuses() {
        load(1);
        assertWhole(open(db, dbopt()));

        assertThat(value("SELECT value FROM " + meta + " WHERE name = 'format'"))
                .isEqualTo("3");
        check(own(adapter(db).open(options(dbopt()), false)));
    }

    @Test
    void theCommandSaysWhatToDoAndChangesNothing() {
        load(1);
        assertThat(assertFails(BROKEN, own(adapter(db).open(options(dbopt()), false))))
                .contains("format 1", "Start a daemon");
        assertThat(value("SELECT COUNT(*) FROM " + meta)).isEqualTo("1");
    }

    @Test
    void refusesWhatALaterReleaseHasMigrated() {
        load(1);
        execute("UPDATE " + meta + " SET value = '4'");

        assertThat(assertFails(BROKEN, open(db, dbopt()))).contains("format 4", "upgrade Gearsloth");
    }

    @Test
    void goesOnAfterAKillAtEachStep() {
        load(1);

        killAtEachStep();
        assertWhole(open(db, dbopt()));
    }

    @Test
    void daemonsThatStartTogetherAllOpenIt() {
        load(1);

        startTogether().forEach(MigrationCase::assertWhole);
    }

    @Test
    void theSearchForSeriesGoesOnFromItsPlaceAtTheNextStart() {
        load(1);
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
        Map<String, Entry> byKey = byKey(store);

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
}
