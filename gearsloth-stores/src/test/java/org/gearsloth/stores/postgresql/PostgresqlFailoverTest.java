package org.gearsloth.stores.postgresql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.IN_DOUBT;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.PostgresqlPair;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs on a primary with a synchronous standby. */
@Tag(Servers.TAG)
class PostgresqlFailoverTest extends StoreCase {
    private final PostgresqlPair pair = own(PostgresqlPair.start());
    private final String primary = "127.0.0.1:" + pair.primary().port();
    private final String standby = "127.0.0.1:" + pair.standby().port();

    @Test
    void usesThePrimaryWhereverItIsListedAndFollowsAPromotion() {
        Store store = open(
                "postgresql", "{'hosts':['" + standby + "','" + primary + "'],'user':'sloth','database':'postgres'}");
        insert(store, row("a"));

        pair.primary().kill();
        assertThat(assertFails(UNAVAILABLE, store))
                .contains(standby + ": It is read-only", primary + ": Connection refused");
        pair.promote();
        pair.rebuildStandby();

        insert(store, row("b"));
        assertThat(ids(store)).containsExactly("a", "b");
        assertThat(assertFails(BROKEN, byUrl(primary + "," + standby + "/absent")))
                .contains("does not exist");
    }

    /** The old primary has the commit and wakes up again, but the standby that was promoted never got it. */
    @Test
    void aCommitInDoubtOnAPrimaryThatHangsIsSettledOnTheNewOne() {
        Store store = byUrl(primary + "," + standby + "/postgres");
        insert(store, row("confirmed"));
        Postgresql old = pair.primary();
        pair.standby().kill();
        CompletableFuture<String> doubt =
                inBackground(() -> assertFails(IN_DOUBT, () -> insert(store, row("doubted"))));
        Await.until(
                "a commit that waits",
                () -> !old.sql("SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
                        .isEmpty());
        old.freeze();
        pair.standby().restart();

        pair.promote();
        // The new primary goes on without a standby.
        pair.primary().sql("SET synchronous_commit = local; ALTER ROLE sloth SET synchronous_commit = local");
        doubt.join();
        old.thaw();

        insert(store, row("doubted"));

        assertThat(ids(byUrl(standby + "/postgres"))).containsExactly("confirmed", "doubted");
    }

    @Test
    void aStandbyCanBeReadUnlessThePrimaryIsAskedForAndACheckSaysWhatIsWrong() {
        Store onPrimary = byUrl(primary + "/postgres");
        Store onStandby =
                own(adapter("postgresql").open(options("{'url':'postgres://sloth@" + standby + "/postgres'}"), false));
        insert(onPrimary, row("a"));
        Await.until(
                "the standby's copy",
                () -> !pair.standby()
                                .sql("SELECT to_regclass('gearsloth_meta')")
                                .isEmpty()
                        && !ids(onStandby).isEmpty());

        assertThat(concerns(onPrimary)).isEmpty();
        assertThat(concerns(onStandby)).singleElement().asString().contains("isFault=true", "not written", "read-only");
        assertThat(assertFails(UNAVAILABLE, byUrl(standby + "/postgres?target_session_attrs=read-write")))
                .contains("read-only");

        pair.standby().kill();
        Await.until(
                "word of the missing standby",
                () -> concerns(onPrimary).toString().contains("none is connected"));
    }

    private Store byUrl(String rest) {
        return open("postgresql", "{'url':'postgres://sloth@" + rest + "'}");
    }
}
