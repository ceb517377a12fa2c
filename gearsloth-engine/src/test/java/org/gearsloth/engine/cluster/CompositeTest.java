package org.gearsloth.engine.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Query;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Proxy;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Member "a" is on MariaDB, behind a proxy, and member "b" is a SQLite file. */
class CompositeTest extends OnStores {
    private final String database = MariaDb.shared().createDatabase();
    private final Proxy proxy = own(Proxy.to(MariaDb.shared().port()));
    private final String direct = MariaDb.shared().dbopt(database);
    private Ledger composite;
    private Ledger a;
    private Ledger b;

    @BeforeEach
    void open() {
        composite = composite(with(direct, "'port':" + proxy.port()));
        a = ledger("mysql", direct);
        b = ledger("sqlite", fileOption());
        a.check();
        b.check();
    }

    @Test
    void spreadsTasksAndFindsThemAgain() {
        composite.check();
        List<String> ids = List.of(store(composite, task()), store(composite, task()));

        assertThat(List.of(ids(a), ids(b))).allMatch(own -> own.size() == 1);
        assertThat(ids(composite)).containsExactlyInAnyOrderElementsOf(ids);
        assertThat(composite.apply(ids.stream().map(CompositeTest::done).toList()))
                .isEmpty();
        assertThat(ids(composite)).isEmpty();
    }

    @Test
    void aMemberThatIsDownAtTheStartJoinsWhenItIsBack() {
        String waiting = store(a, task());
        proxy.refuse(true);
        composite.check();
        store(composite, task());
        store(composite, task());
        assertThat(ids(b)).hasSize(2);
        assertThat(composite.apply(List.of(done(waiting)))).containsExactly(done(waiting));
        assertFails(UNAVAILABLE, () -> composite.find(new TaskRef.ById(waiting)));

        proxy.refuse(false);

        Await.until(
                "the ejection", () -> composite.apply(List.of(done(waiting))).isEmpty());
        assertThat(ids(a)).isEmpty();
        store(composite, task());
        store(composite, task());
        assertThat(ids(a)).hasSize(1);
    }

    @Test
    void aSilentMemberHoldsUpNoOtherAndItsTaskMovesOn() {
        composite.check();
        store(composite, task());
        String elsewhere = store(composite, task());
        proxy.silence();
        proxy.refuse(true);

        AtomicReference<SubmitResult> held = new AtomicReference<>(add(composite, task()));
        Submission doubted = postponed(held.get()).retry();
        assertThat(doubted.inDoubt()).isTrue();
        store(composite, task());
        store(composite, task());
        assertThat(composite.apply(List.of(done(elsewhere)))).isEmpty();
        assertThat(composite.tally(Query.all())).extracting(Tally::count).containsExactly(2L);

        Await.until(
                "the end of the doubt",
                () -> held.updateAndGet(was -> add(composite, postponed(was).retry())) instanceof SubmitResult.Stored);
        assertThat(ids(b)).containsAll(doubted.ids());
        assertThat(ids(a)).doesNotContainAnyElementsOf(doubted.ids());
    }

    @Test
    void aLateCommitIsAcknowledgedAndNotRepeatedAfterTheTaskHasRun() throws SQLException {
        composite.check();
        Submission doubted;
        String url = "jdbc:mysql://127.0.0.1:" + MariaDb.shared().port() + "/" + database + "?user=root";
        try (Connection other = DriverManager.getConnection(url);
                Statement statement = other.createStatement()) {
            statement.execute("CREATE TRIGGER slow BEFORE INSERT ON gearsloth_tasks FOR EACH ROW"
                    + " SET @turn = GET_LOCK(DATABASE(), 60)");
            statement.execute("DO GET_LOCK(DATABASE(), 0)");
            doubted = postponed(add(composite, task())).retry();
        }
        Await.until("the late commit", () -> ids(a).equals(doubted.ids()));
        a.apply(List.of(done(doubted.ids().get(0))));

        Await.until("the answer", () -> add(composite, doubted) instanceof SubmitResult.Stored);
        assertThat(List.of(ids(a), ids(b))).allMatch(List::isEmpty);
    }

    @Test
    void aKeyIsUniqueAcrossMembersAndWaitsWhileItCannotBeChecked() {
        composite.check();
        String early = store(b, keyed("early"));
        assertThat(store(composite, keyed("early"))).isEqualTo(early);
        assertThat(store(composite, keyed("new"))).isEqualTo(store(composite, keyed("new")));

        proxy.refuse(true);
        proxy.cut();

        postponed(add(composite, keyed("new")));
        assertThat(ids(b)).containsExactly(early);
    }

    @Test
    void aBrokenMemberIsAnErrorAtTheStart() {
        assertThat(assertFails(BROKEN, composite(with(direct, "'database':'absent'"))::check))
                .contains("absent");
    }

    private Ledger composite(String mysql) {
        return ledger(
                "composite",
                "[{'db':'sqlite','db_id':'b','dbopt':" + fileOption() + "},{'db':'mysql','db_id':'a','dbopt':" + mysql
                        + "}]");
    }

    private static Submission keyed(String key) {
        return task("{'func_name':'f','gearsloth':{'key':'" + key + "'}}");
    }

    private static Report done(String id) {
        return new Report.Done(new TaskRef.ById(id));
    }
}
