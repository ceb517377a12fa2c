package org.gearsloth.stores.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Store;
import org.gearsloth.store.Tally;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Proxy;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(Servers.TAG)
class MysqlFaultsTest extends StoreCase {
    private final MariaDb shared = MariaDb.shared();
    private final String database = shared.createDatabase();
    private final Proxy proxy = own(Proxy.to(shared.port()));
    private final String proxied = with(shared.dbopt(database), "'port':" + proxy.port());

    @Test
    void replacesConnectionsThatWereClosedWithoutAFailure() {
        Store store = open("mysql", proxied);
        add(store, 2);
        proxy.cut();
        assertThat(ids(store)).hasSize(1);
        add(store, 2);
        proxy.cutAfter("INSERT INTO gearsloth_tasks".getBytes(UTF_8));
        add(store, 2);

        assertThat(proxy.isArmed()).isFalse();
        assertThat(ids(store)).hasSize(3);
    }

    @Test
    void callsToAFrozenServerTimeOutEvenWhileSendingButACountIsWaitedFor() {
        MariaDb server = own(MariaDb.start("--bind-address=127.0.0.1,::1"));
        String dbopt = server.dbopt(server.createDatabase());
        Store counter = open("mysql", dbopt);
        Store reader = open("mysql", with(dbopt, "'host':'::1'"));
        Store writer = open("mysql", with(dbopt, "'socketPath':'" + server.socket() + "'"));
        insert(writer, row("a"));
        counter.read(Snapshot::paused);
        reader.read(Snapshot::paused);
        // Far more than a Unix socket holds, and yet one statement that is sent without asking first.
        Row large = new Row("b", "f", null, 1, 500_000, new byte[500_000], Progress.scheduled(1, 0));
        server.freeze();

        CompletableFuture<List<Tally>> count =
                inBackground(() -> counter.read(snapshot -> snapshot.tally(Query.all())));
        CompletableFuture<String> read =
                inBackground(() -> assertFails(UNAVAILABLE, () -> reader.read(Snapshot::paused)));
        assertThat(assertFails(UNAVAILABLE, () -> insert(writer, large))).contains("No answer in 8000 ms");
        assertThat(read.join()).contains("[::1]", "No answer in 8000 ms");
        assertFails(UNAVAILABLE, open("mysql", with(dbopt, "'connectTimeout':300")));
        server.thaw();

        assertThat(count.join()).extracting(Tally::count).containsExactly(1L);
        insert(writer, large);
    }

    @Test
    void runsADeadlockedTransactionAgain() {
        assertOutlivesADeadlock(open("mysql", MariaDb.freshDbopt()));
    }

    @Test
    void leavesAHostThatHasGoneSilent() {
        Store store = open(
                "mysql",
                "{'url':'mysql://root@127.0.0.1:" + proxy.port() + ",127.0.0.1:" + shared.port() + "/" + database
                        + "'}");
        add(store, 2);

        proxy.silence();
        assertFails(UNAVAILABLE, store);
        proxy.cutAfter("INSERT INTO gearsloth_tasks".getBytes(UTF_8));

        add(store, 2);
        assertThat(proxy.isArmed()).as("the first host got no write").isTrue();
    }

    @Test
    void aCheckNamesTidbAndAServerThatTakesNoWrites() {
        MariaDb server = own(MariaDb.start());
        Proxy disguise = own(Proxy.to(server.port()));
        disguise.rewriteGreeting("MariaDB", "TiDB-v8");
        String name = server.createDatabase();
        server.sql("CREATE USER sloth@localhost; GRANT ALL ON " + name + ".* TO sloth@localhost");
        Store store = open("mysql", with(server.dbopt(name), "'user':'sloth','port':" + disguise.port()));
        check(store);
        assertThat(concerns(store)).singleElement().asString().contains("isFault=false", "TiDB", "SKIP LOCKED");

        server.sql("SET GLOBAL read_only = ON");

        assertThat(concerns(store)).last().asString().contains("isFault=true", "not written", "read-only");
    }

    @Test
    void refusesAServerWithoutSkipLockedBeforeItChangesAnything() {
        MariaDb old = own(MariaDb.start("--version=5.6.51"));
        String name = old.createDatabase();

        assertThat(assertFails(BROKEN, open("mysql", old.dbopt(name)))).contains("5.6.51", "MySQL 8");
        assertThat(old.sql("SHOW TABLES FROM " + name)).isEmpty();
    }
}
